sources += files('assumptions.c', 'ends.c', 'explain.c', 'formula.c', 'notation.c', 'text.c',
                 'treatment.c')
