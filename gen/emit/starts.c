#include "emit/starts.h"

#include "base/memory.h"
#include "common/tg_doubles.h"
#include "emit/c_text.h"

#include <stdlib.h>

enum { LARGEST_SHAPE = 7, MOST_SHAPES = 5, RARE_SHAPE = 20 };

static void print_atoms(FILE *out, const tg_guide *guide, int s)
{
    static const char *const freedoms[] = {"TG_MOVES", "TG_PINNED", "TG_PINNED_RIGHT"};
    for (int i = 0; i < guide->starts[s].atom_count; i++) {
        const tg_support *own = &guide->start_atoms[guide->starts[s].atoms + i];
        c_line(out, NULL, "{%s, %s, %d, %s},", c_double(own->t).text, c_double(own->weight).text,
               own->piece, freedoms[own->freedom]);
    }
}

static void print_bindings(FILE *out, const tg_guide *guide, int s)
{
    for (int i = 0; i < guide->starts[s].binding_count; i++) {
        const tg_binding *own = &guide->start_bindings[guide->starts[s].bindings + i];
        c_line(out, NULL, "{%s, %d, %d},", c_double(own->price).text, own->row, own->side);
    }
}

static void print_places(FILE *out, const tg_guide *guide)
{
    int room = (guide->start_count + 3) / 4 * 4;
    fputs("static const float tg_fixed_start_places[] = {\n", out);
    for (int i = 0; i < guide->param_count; i++) {
        builder b;
        FILE *text = builder_open(&b);
        for (int s = 0; s < room; s++)
            fprintf(text, "%s%.3fF,", s ? " " : "", (double)guide->start_places[i * room + s]);
        char *numbers = builder_close(&b);
        c_line(out, NULL, "%s", numbers);
        free(numbers);
    }
    fputs("};\n", out);
}

/* The params are exact, so that a solve at the start itself takes no step. */
static void print_slopes(FILE *out, const tg_guide *guide, int s)
{
    const tg_start *own = &guide->starts[s];
    int axes = guide->axis_count;
    const double *numbers =
        &guide->start_slopes[(s * (1 + guide->slope_rows) + 2 * own->atoms) * axes];
    builder b;
    FILE *text = builder_open(&b);
    for (int i = 0; i < axes; i++)
        fprintf(text, "%s%s,", i ? " " : "", c_double(numbers[i]).text);
    for (int i = axes; i < (1 + guide->slope_rows + 2 * own->atom_count) * axes; i++)
        fprintf(text, " %.3g,", fabs(numbers[i]) > 1e-300 ? numbers[i] : 0);
    char *line = builder_close(&b);
    c_line(out, NULL, "%s", line);
    free(line);
}

typedef struct {
    char text[24];
} float_text;

static float_text c_float(float value)
{
    float_text own = {"0"};
    if (isnormal(value))
        snprintf(own.text, sizeof own.text, "%.8eF", (double)value);
    return own;
}

static void print_start(FILE *out, const tg_guide *guide, int s)
{
    const tg_start *own = &guide->starts[s];
    c_line(out, NULL, "{%d, %d, %d, %d, %s, %s, %s},", own->atoms, own->atom_count, own->bindings,
           own->binding_count, c_double(own->risk_cut).text, c_float(own->risk_chance).text,
           c_float(own->risk_decay).text);
}

static void print_table(FILE *out, const tg_guide *guide, const char *type, const char *name,
                        void (*print)(FILE *, const tg_guide *, int))
{
    fprintf(out, "static const %s tg_fixed_%s[] = {\n", type, name);
    for (int s = 0; s < guide->start_count; s++) {
        fputs(s == 1 ? "#ifndef __OPTIMIZE_SIZE__\n" : "", out);
        print(out, guide, s);
    }
    fputs(guide->start_count > 1 ? "#endif\n};\n" : "};\n", out);
}

void print_starts(FILE *out, const tg_guide *guide)
{
    if (guide->start_count == 0)
        return;
    c_comment(
        out, 0,
        "Solutions at the defaults and round them. A cold solve starts from the nearest, which is "
        "only a guess and is checked like any other. A build for size keeps the first alone.");
    print_table(out, guide, "tg_start", "starts", print_start);
    print_table(out, guide, "tg_support", "start_atoms", print_atoms);
    print_table(out, guide, "tg_binding", "start_bindings", print_bindings);
    if (guide->start_count > 1) {
        if (guide->start_slopes)
            print_table(out, guide, "double", "start_slopes", print_slopes);
        print_places(out, guide);
        fputs("static const double tg_fixed_anchors[] = {\n", out);
        for (int i = 0; i < guide->param_count; i++)
            c_line(out, NULL, "%s,", c_double(guide->anchors[i]).text);
        fputs("};\n", out);
    }
    fputc('\n', out);
}

/* Newton's method has an unknown for each atom's weight, and one more for each that moves. */
static int unknowns_of(const tg_guide *guide, const tg_start *start)
{
    int unknowns = start->atom_count;
    for (int i = 0; i < start->atom_count; i++)
        unknowns += guide->start_atoms[start->atoms + i].freedom == TG_MOVES;
    return unknowns;
}

void print_shapes(FILE *out, const tg_guide *guide)
{
    int uses[LARGEST_SHAPE * LARGEST_SHAPE] = {0}, covered = 0;
    for (const tg_start *own = guide->starts; own < guide->starts + guide->start_count; own++) {
        int rows = own->binding_count, unknowns = unknowns_of(guide, own);
        if (rows > 0 && rows <= TG_FEW && rows <= unknowns && unknowns < LARGEST_SHAPE)
            uses[rows * LARGEST_SHAPE + unknowns]++;
    }
    fputs("#define TG_FIXED_SHAPES(X)", out);
    for (int printed = 0; printed < MOST_SHAPES; printed++) {
        int best = 0;
        for (int i = 0; i < LARGEST_SHAPE * LARGEST_SHAPE; i++)
            best = uses[i] > uses[best] ? i : best;
        if (uses[best] <= covered / RARE_SHAPE)
            break;
        fprintf(out, " X(%d, %d)", best / LARGEST_SHAPE, best % LARGEST_SHAPE);
        covered += uses[best];
        uses[best] = 0;
    }
    fputs(" /* active rows, and unknowns */\n", out);
}

void print_start_members(FILE *out, const tg_guide *guide)
{
    if (guide->level_param > 0)
        c_line(out, NULL, ".level_param = %d,", guide->level_param);
    if (guide->start_count == 0)
        return;
    c_line(out, NULL, ".start_count = sizeof tg_fixed_starts / sizeof *tg_fixed_starts,");
    c_line(out, NULL,
           ".starts = tg_fixed_starts, .start_atoms = tg_fixed_start_atoms, .start_bindings = "
           "tg_fixed_start_bindings,");
    if (guide->start_count > 1)
        c_line(out, NULL,
               ".start_places = tg_fixed_start_places, .anchors = tg_fixed_anchors, .param_count = "
               "%d,",
               guide->param_count);
    if (guide->start_count > 1 && guide->start_slopes)
        c_line(out, NULL, ".start_slopes = tg_fixed_start_slopes,");
}
