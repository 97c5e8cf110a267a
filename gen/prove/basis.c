#include "prove/basis.h"

#include "base/memory.h"

#include <stdlib.h>

static arf_ptr entry(const basis *b, int i, int k)
{
    return arb_midref(arb_mat_entry(b->inverse, i, k));
}

static int *pattern_of(const basis *b, int i)
{
    return b->pattern + (size_t)i * (size_t)b->size;
}

void add_product(arf_t sum, const arf_t x, const arf_t y, slong prec)
{
    if (arf_is_zero(x) || arf_is_zero(y))
        return;
    slong noise = ARF_EXP(x) + ARF_EXP(y) - prec * 7 / 8;
    arf_addmul(sum, x, y, prec, ARF_RND_DOWN);
    if (ARF_EXP(sum) < noise)
        arf_zero(sum);
}

void basis_init(basis *b, int size, slong prec)
{
    *b = (basis){.size = size,
                 .prec = prec,
                 .pattern = memory_zeroed((size_t)size * (size_t)size, sizeof(int)),
                 .counts = memory_zeroed((size_t)size, sizeof(int))};
    arb_mat_init(b->inverse, size, size);
    basis_reset(b);
}

void basis_reset(basis *b)
{
    for (int i = 0; i < b->size; i++) {
        for (int n = 0; n < b->counts[i]; n++)
            arf_zero(entry(b, i, pattern_of(b, i)[n]));
        arf_set_si(entry(b, i, i), -1);
        pattern_of(b, i)[0] = i;
        b->counts[i] = 1;
    }
}

void basis_clear(basis *b)
{
    arb_mat_clear(b->inverse);
    free(b->pattern);
    free(b->counts);
}

void basis_solve_row(basis *b, arf_t out, int i, arb_srcptr column)
{
    const int *pattern = pattern_of(b, i);
    arf_zero(out);
    for (int n = 0; n < b->counts[i]; n++)
        add_product(out, entry(b, i, pattern[n]), arb_midref(column + pattern[n]), b->prec);
    b->work += b->counts[i];
}

void basis_solve(basis *b, arb_ptr out, arb_srcptr column)
{
    for (int i = 0; i < b->size; i++)
        basis_solve_row(b, arb_midref(out + i), i, column);
}

void basis_add_row(basis *b, arb_ptr sum, int i, const arf_t factor)
{
    const int *pattern = pattern_of(b, i);
    for (int n = 0; n < b->counts[i]; n++)
        add_product(arb_midref(sum + pattern[n]), factor, entry(b, i, pattern[n]), b->prec);
    b->work += b->counts[i];
}

static void add_row_to_row(basis *b, int to, int from, const arf_t factor)
{
    int *pattern = pattern_of(b, to), count = b->counts[to];
    for (int n = 0; n < b->counts[from]; n++)
        if (arf_is_zero(entry(b, to, pattern_of(b, from)[n])))
            pattern[count++] = pattern_of(b, from)[n];
    basis_add_row(b, arb_mat_entry(b->inverse, to, 0), from, factor);
    b->counts[to] = 0;
    for (int n = 0; n < count; n++)
        if (!arf_is_zero(entry(b, to, pattern[n])))
            pattern[b->counts[to]++] = pattern[n];
}

void basis_replace(basis *b, int i, arb_srcptr solved)
{
    arf_t factor;
    arf_init(factor);
    arf_ui_div(factor, 1, arb_midref(solved + i), b->prec, ARF_RND_DOWN);
    for (int n = 0; n < b->counts[i]; n++) {
        arf_ptr own = entry(b, i, pattern_of(b, i)[n]);
        arf_mul(own, own, factor, b->prec, ARF_RND_DOWN);
    }
    for (int other = 0; other < b->size; other++) {
        arf_neg(factor, arb_midref(solved + other));
        if (other != i && !arf_is_zero(factor))
            add_row_to_row(b, other, i, factor);
    }
    arf_clear(factor);
}
