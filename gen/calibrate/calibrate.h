/* Turns a problem that needs data into the text of one that does not, so that later stages and
 * certificates never see the data.
 *
 * Lines keep their numbers. quantile(p) becomes an observation; `Q from data` becomes
 * `label: label_lo <= Q <= label_hi`, with those params declared at the end; the band becomes a
 * comment, with its rows at the end. */
#ifndef CALIBRATE_CALIBRATE_H
#define CALIBRATE_CALIBRATE_H

#include "calibrate/band.h"
#include "calibrate/estimate.h"

enum { DEFAULT_SEED = 1 };

typedef struct {
    uint64_t seed;
    const expr *const *values; /* by param; NULL, for the array or an entry, means the default */
    bool fix_params; /* for `gen`: params that the estimates depend on become consts in the text */
} calibration_options;

typedef struct {
    char *label;
    char *quantity;
    char *low, *high; /* as in the text: exact decimals, rounded outward */
    estimate estimate;
    place at;
} calibrated_interval;

typedef struct {
    double level;
    char *value;
} calibrated_quantile;

typedef struct {
    /* Without fix_params, the old params keep their defaults, so set the values again by name. */
    char *text;
    calibrated_interval *intervals;
    int interval_count;
    calibrated_quantile *quantiles;
    int quantile_count;
    char *band_label; /* NULL without a band */
    band band;
    band opposite; /* of the other tail of a support; its count is 0 if there is none */
    place band_at;
    /* What the band says against the shape or the index, as a clause; gen/advise sets it. */
    char *contradiction;
    bool index_is_contradicted;
    /* The params that the text depends on, by name. When one changes, calibrate again. */
    char **dependencies;
    int dependency_count;
    bool fixed;   /* those params are now consts */
    char *source; /* what was read, from sample_describe */
    size_t observations, exceedances;
    bool negated;            /* as the sample is; then so is the threshold */
    bool is_whole, has_mode; /* as in the problem */
    bool has_other_constraints;
    double threshold, confidence;
    int order;
    double index, index_from; /* of the `index` statement, in the file's x; 0 without one */
    uint64_t seed;
} calibration;

/* The sample is negated if the tail is a lower one. A failure's place is in the problem's text.
 * Clear the calibration whatever the outcome. */
bool calibrate(calibration *c, const problem *p, const sample *s, calibration_options options,
               failure *f);
void calibration_clear(calibration *c);

/* The band of the upper (1) or the lower (-1) tail, or NULL. */
const band *calibration_band(const calibration *c, int direction);

/* As the `shape` statement has it. The caller frees it. */
char *calibration_shape_name(int order, bool lower);

bool calibration_depends_on(const calibration *c, const char *param_name);

#endif
