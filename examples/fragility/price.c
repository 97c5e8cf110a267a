/* Prices a year's earthquake damage to buildings, from their fragility curves. One solver serves
 * every kind of building, since the curves are its params. */
#include "damage.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    const char *kind;
    double value;
    damage_params curves;
} building;

static const building buildings[] = {
    {"masonry", 800000, {.slight = 0.15, .extensive = 0.35, .collapse = 0.7, .beta = 0.6}},
    {"retrofitted", 800000, {.slight = 0.25, .extensive = 0.6, .collapse = 1.2, .beta = 0.5}},
    {"steel frame", 2500000, {.slight = 0.4, .extensive = 1.1, .collapse = 2.2, .beta = 0.4}},
};

int main(void)
{
    static damage_workspace work;

    printf("%-12s %10s %10s\n", "building", "value", "a year");
    for (size_t i = 0; i < sizeof buildings / sizeof *buildings; i++) {
        const building *b = &buildings[i];
        damage_result result;
        if (damage_solve(&work, &b->curves, &result) != TG_OPTIMAL) {
            fprintf(stderr, "%s: no sharp bound was found\n", b->kind);
            return EXIT_FAILURE;
        }
        /* A price that is shown must not be below the bound. */
        printf("%-12s %10.0f %10.0f\n", b->kind, b->value, ceil(b->value * result.bound));
    }
    return EXIT_SUCCESS;
}
