#include "explain/text.h"

#include "base/memory.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { PAGE_WIDTH = 96, LONGEST_INLINE = 72, WIDEST_COLUMN = 44 };

/* NULL where the key is missing or null. */
static const char *text_of(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static int integer_of(const json_t *object, const char *key)
{
    return (int)json_integer_value(json_object_get(object, key));
}

static bool flag_of(const json_t *object, const char *key)
{
    return json_is_true(json_object_get(object, key));
}

__attribute__((format(printf, 3, 4))) static void paragraph(FILE *out, int indent,
                                                            const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = memory_vformat(format, arguments);
    va_end(arguments);
    int column = 0;
    for (const char *word = text; *word; word += strspn(word, " ")) {
        int length = (int)strcspn(word, " ");
        if (column > 0 && column + 1 + length > PAGE_WIDTH) {
            fputc('\n', out);
            column = 0;
        }
        column += fprintf(out, "%*s%.*s", column ? 1 : indent, "", length, word);
        word += length;
    }
    fputc('\n', out);
    free(text);
}

/* The strings of an array, or one key of its objects, each followed by `suffix`. */
static char *listed(const json_t *array, const char *key, const char *suffix)
{
    builder b;
    FILE *out = builder_open(&b);
    for (size_t i = 0; i < json_array_size(array); i++) {
        const json_t *item = json_array_get(array, i);
        fprintf(out, "%s%s%s", i ? ", " : "", key ? text_of(item, key) : json_string_value(item),
                suffix);
    }
    return builder_close(&b);
}

static void print_heading(FILE *out, const json_t *row)
{
    const char *low = text_of(row, "low"), *high = text_of(row, "high");
    bool is_equality = low && high && strcmp(low, high) == 0;
    fprintf(out, "\n%s: ", text_of(row, "label"));
    if (low && high && !is_equality)
        fprintf(out, "%s <= ", low);
    fputs(text_of(row, "quantity"), out);
    if (flag_of(row, "infinite"))
        fputs(" = inf", out);
    else if (low || high)
        fprintf(out, " %s %s", is_equality ? "=" : high ? "<=" : ">=", high ? high : low);
    fprintf(out, "    [%s]\n", text_of(row, "treatment"));
}

static void print_formula(FILE *out, const json_t *row, const char *side, const char *name,
                          const char *u, int power)
{
    const char *formula = text_of(row, "formula");
    const json_t *terms = json_object_get(row, "terms");
    fprintf(out, "  %s%s(%s) ", side, name, u);
    if (!formula) {
        fputs("has too many pieces or terms to print\n", out);
        return;
    }
    if (strlen(formula) <= LONGEST_INLINE || json_array_size(terms) == 1) {
        fprintf(out, "= %s\n", formula);
        return;
    }
    if (power)
        fprintf(out, "= %s^(%d)*(\n", u, power);
    else
        fputs("=\n", out);
    for (size_t i = 0; i < json_array_size(terms); i++) {
        const char *term = json_string_value(json_array_get(terms, i));
        fprintf(out, "    %c %s%s\n",
                *term == '-' ? '-'
                : i          ? '+'
                             : ' ',
                term + (*term == '-'), power && i + 1 == json_array_size(terms) ? ")" : "");
    }
}

static void print_row(FILE *out, const json_t *row, const char *u, int power)
{
    const json_t *table = json_object_get(row, "table");
    const json_t *lower = json_object_get(row, "lower");
    const char *name = text_of(row, "name");
    char *nonzero = listed(json_object_get(row, "nonzero"), NULL, " != 0");
    if (!*nonzero) {
        free(nonzero);
        nonzero = listed(json_object_get(lower, "nonzero"), NULL, " != 0");
    }
    print_heading(out, row);
    print_formula(out, row, lower ? "upper: " : "", name, u, power);
    if (lower)
        print_formula(out, lower, "lower: ", name, u, power);
    if (text_of(row, "mode"))
        fprintf(out, "  mode:  %s = %s\n", name, text_of(row, "mode"));
    if (*nonzero)
        paragraph(out, 2,
                  "As written this needs %s. At an excluded value the row is the limit of the "
                  "formula; the runtime needs no such case, and loses no accuracy near one.",
                  nonzero);
    if (table)
        paragraph(out, 2,
                  "At these params g is held as %d polynomial panels. The proved error of each is "
                  "about %g of its size, or negligible beside the peak of g, and is added on the "
                  "safe side.",
                  integer_of(table, "panels"), json_real_value(json_object_get(table, "error")));
    free(nonzero);
}

static void print_reduction(FILE *out, const json_t *explanation)
{
    const char *u = text_of(explanation, "variable"), *name;
    const json_t *rows = json_object_get(explanation, "rows");
    json_t *cuts = json_object_get(explanation, "cuts"), *value;
    int order = integer_of(explanation, "D"), weight = integer_of(explanation, "J");
    bool is_lower = integer_of(explanation, "direction") < 0;
    fprintf(out, "%s: D = %d, J = %d, threshold a = %s, %s = %s\n\n", text_of(explanation, "name"),
            order, weight, text_of(explanation, "threshold"), u, is_lower ? "a - x" : "x - a");
    paragraph(out, 0,
              "Maximize the integral of H over measures on %s >= 0, with the integral of each G "
              "within its bounds. Each row is %s^(J-D) times the D-fold antiderivative of its "
              "function from a, taken %s %s. A row for the density keeps its true sign.",
              u, u, is_lower ? "downward to a -" : "at a +", u);
    if (integer_of(explanation, "direction") == 0) {
        fputc('\n', out);
        paragraph(
            out, 0,
            "The distribution is two tails that leave a, with a measure each. That is the upper "
            "one; on the lower, %s = a - x and the antiderivatives run downward.%s Their "
            "integrals add up.",
            u,
            text_of(json_array_get(rows, 0), "mode") ? " There is also a mass at the mode itself."
                                                     : "");
    }
    for (size_t i = 0; i < json_array_size(rows); i++)
        print_row(out, json_array_get(rows, i), u, weight - order);
    if (json_object_size(cuts) > 0)
        fputs("\nwith the cuts\n", out);
    json_object_foreach (cuts, name, value) {
        fprintf(out, "  %s = %s\n", name, json_string_value(value));
    }
}

static void print_params(FILE *out, const json_t *explanation)
{
    const char *name;
    json_t *params = json_object_get(explanation, "params"), *value;
    if (json_object_size(params) == 0)
        return;
    fputs("\nWhat follows holds at these params:\n", out);
    json_object_foreach (params, name, value) {
        fprintf(out, "  %s = %s%s\n", name, text_of(value, "exact"),
                flag_of(value, "default") ? " (the default)" : "");
    }
    char *deciding = listed(json_object_get(explanation, "dominance_params"), NULL, "");
    if (*deciding)
        paragraph(out, 0,
                  "Other values of %s may change which row dominates. An emitted solver compares "
                  "the rows, and settles M and the limits, at run time.",
                  deciding);
    free(deciding);
}

static void print_lambda(FILE *out, const json_t *row, bool is_objective)
{
    const json_t *lambda = json_object_get(row, "lambda");
    const char *kind = text_of(lambda, "kind"), *exact = text_of(lambda, "exact");
    if (!kind) {
        fputs("dropped\n", out);
        return;
    }
    fprintf(out, "lambda_%s%sM ", text_of(row, "row") + 1, is_objective ? "" : ",");
    if (strcmp(kind, "undecided") == 0)
        fputs("could not be decided", out);
    else
        fprintf(out, "= %s", exact ? exact : kind);
    if (exact && strspn(exact, "-.0123456789e") < strlen(exact))
        fprintf(out, " = %s", text_of(lambda, "ball"));
    fputc('\n', out);
}

static char *trend_text(const json_t *row)
{
    const char *lead = text_of(row, "leading_term"), *order = text_of(row, "order");
    return lead    ? memory_format("~ %s", lead)
           : order ? memory_format("O(%s), no leading term", order)
                   : memory_string("negligible");
}

static void print_trends(FILE *out, const json_t *rows)
{
    int width = 0;
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < json_array_size(rows); i++) {
            const json_t *row = json_array_get(rows, i);
            char *trend = trend_text(row);
            if (pass == 1) {
                fprintf(out, "    %-4s %-*s   ", text_of(row, "row"), width, trend);
                print_lambda(out, row, i == 0);
            } else if ((int)strlen(trend) > width && strlen(trend) <= WIDEST_COLUMN) {
                width = (int)strlen(trend);
            }
            free(trend);
        }
}

static void print_reasons(FILE *out, const json_t *list, int indent)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        paragraph(out, indent, "%s (%s): %s", text_of(item, "row"), text_of(item, "label"),
                  text_of(item, "reason"));
    }
}

static void print_end(FILE *out, const json_t *end, const char *u, const char *point,
                      const char *side, const char *legend)
{
    fprintf(out, "\nAs %s -> %s%s\n", u, point, side);
    if (!flag_of(end, "open")) {
        fputs("  No tail may end here, so no limit is needed.\n", out);
        return;
    }
    const json_t *redundant = json_object_get(end, "redundant");
    const char *dominant = text_of(end, "dominant");
    char *names = listed(redundant, "row", "");
    paragraph(out, 2, "Redundant rows: J(%s) = {%s}", point, names);
    free(names);
    print_reasons(out, redundant, 4);
    fprintf(out, "  Dominant row: M %s%s\n", dominant ? "= " : "could not be decided",
            dominant ? dominant : "");
    paragraph(out, 2, "%s", legend);
    print_trends(out, json_object_get(end, "rows"));
    if (flag_of(end, "outgrown") && flag_of(end, "with_other_side"))
        paragraph(
            out, 2,
            "Masses at this end of the two sides cancel in M while H gains, so its supremum is "
            "infinite if some distribution meets the constraints with room for them.");
    else if (flag_of(end, "outgrown"))
        paragraph(out, 2,
                  "H outgrows every row that limits mass here, so its supremum is infinite if some "
                  "distribution meets the constraints with room for such mass.");
}

static void print_forbidden(FILE *out, const json_t *forbidden)
{
    char *rows = listed(json_object_get(forbidden, "rows"), NULL, "");
    char *pinned = listed(json_object_get(forbidden, "pinned"), NULL, "");
    char *regions = listed(json_object_get(forbidden, "regions"), NULL, "");
    if (*regions) {
        fputs("\nForbidden regions\n", out);
        paragraph(out, 2, "No extreme tail may end at an x in %s.", regions);
    }
    if (*rows)
        paragraph(out, 2, "Rows that keep one sign and are bounded by 0, so must vanish: %s.",
                  rows);
    if (*regions && *pinned)
        paragraph(out, 2, "Rows that hold each other at their bounds, leaving no mass for it: %s.",
                  pinned);
    free(rows);
    free(pinned);
    free(regions);
}

static void print_assumptions(FILE *out, const json_t *list)
{
    fputs("\nThe paper's assumptions\n", out);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        const char *row = text_of(item, "row");
        fprintf(out, "  %d. %s: %s%s%s\n", integer_of(item, "number"), text_of(item, "statement"),
                text_of(item, "status"), row ? " for " : "", row ? row : "");
    }
    paragraph(out, 2,
              "The bound is safe whether or not they hold: the solver takes one-sided limits at "
              "jumps and limits at both ends. Without Slater's condition it may not be sharp.");
}

static void print_limits(FILE *out, const json_t *limits, const char *u)
{
    const json_t *infinite = json_object_get(limits, "infinite_constraints");
    print_forbidden(out, json_object_get(limits, "forbidden"));
    bool has_lower = json_object_get(limits, "lower_zero") != NULL;
    for (int side = 0; side <= has_lower; side++) {
        const char *where = side ? " on the lower side" : has_lower ? " on the upper side" : "";
        print_end(
            out, json_object_get(limits, side ? "lower_infinity" : "infinity"), u, "inf", where,
            "Leading terms of the functions, whose ratios the rows share by L'Hopital's rule; a "
            "wave counts at the size of its integral. Negligible means beside the mass row.");
        print_end(out, json_object_get(limits, side ? "lower_zero" : "zero"), u, "0", where,
                  "Leading terms of the rows. Negligible means beside the mass row.");
    }
    if (json_array_size(infinite) > 0)
        fputs("\nInfinite-value constraints\n", out);
    print_reasons(out, infinite, 2);
    if (!has_lower)
        print_assumptions(out, json_object_get(limits, "assumptions"));
}

void explain_text(FILE *out, const json_t *explanation)
{
    const json_t *notes = json_object_get(explanation, "notes");
    const json_t *limits = json_object_get(explanation, "limits");
    print_reduction(out, explanation);
    for (size_t i = 0; i < json_array_size(notes); i++) {
        fputc('\n', out);
        paragraph(out, 0, "Note: %s", json_string_value(json_array_get(notes, i)));
    }
    print_params(out, explanation);
    if (json_is_object(limits))
        print_limits(out, limits, text_of(explanation, "variable"));
}
