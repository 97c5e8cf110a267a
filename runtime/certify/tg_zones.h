/* What the generator assumed of the params, and where no tail may end. */
#ifndef TG_ZONES_H
#define TG_ZONES_H

typedef enum { TG_UNDEFINED, TG_UNKNOWN, TG_FORBIDDEN } tg_zone_kind;

/* If the span is not empty, the params are bad (TG_UNDEFINED), or the formulas do not hold
 * (TG_UNKNOWN), or no tail may end in it (TG_FORBIDDEN); but not if the number `unless` is finite.
 */
typedef struct tg_zone {
    int kind, span, unless;
} tg_zone;

#endif
