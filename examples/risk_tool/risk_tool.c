/* Reprices a book of reinsurance layers:  risk_tool < book.csv
 *
 * Each layer gets its own worst case, so the total is safe for the book too. */
#include "layer.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LOSSES_A_YEAR 197 /* 2,167 in eleven years */

typedef struct {
    const char *name;
    layer_params terms;
    double share;
} contract;

static int read_field(char **rest, double *value)
{
    char *start = *rest;
    *value = strtod(start, rest);
    if (*rest == start || !strchr(",\r\n", **rest))
        return 0;
    *rest += **rest == ',';
    return 1;
}

/* name,attach,limit,share */
static int read_contract(char *line, contract *c)
{
    char *rest = strchr(line, ',');
    if (!rest)
        return 0;
    *rest++ = '\0';
    c->name = line;
    c->terms = layer_defaults();
    return read_field(&rest, &c->terms.attach) && read_field(&rest, &c->terms.limit) &&
           read_field(&rest, &c->share) && c->share >= 0 && c->share <= 1;
}

/* A price that is shown must not be below the bound. */
static double rounded_up(double price)
{
    return ceil(price * 1e4) / 1e4;
}

int main(void)
{
    static layer_workspace work; /* reused, so each layer starts from the one before */
    char line[256];
    double total = 0;

    printf("%-12s %8s %8s %12s\n", "layer", "attach", "limit", "a year");
    for (int number = 1; fgets(line, sizeof line, stdin); number++) {
        contract c;
        layer_result result;
        if (number == 1)
            continue; /* the heading */
        if (!read_contract(line, &c)) {
            fprintf(stderr, "line %d: expected name,attach,limit,share\n", number);
            return EXIT_FAILURE;
        }
        if (layer_solve(&work, &c.terms, &result) != TG_OPTIMAL) {
            const char *bad = layer_param_name(layer_bad_param(&c.terms));
            fprintf(stderr, "line %d: %s is out of range\n", number, bad ? bad : "the layer");
            return EXIT_FAILURE;
        }
        double price = LOSSES_A_YEAR * c.share * result.bound;
        printf("%-12s %8g %8g %12.4f\n", c.name, c.terms.attach, c.terms.limit, rounded_up(price));
        total += price;
    }
    printf("%-30s %12.4f\n", "total", rounded_up(total));
    return EXIT_SUCCESS;
}
