sources += files('formula_step.c', 'integrate_panels.c', 'kernels.c', 'leads.c', 'limits.c',
                 'lowered.c', 'numbers.c', 'panel.c', 'pivot.c', 'rows.c', 'small_rate.c', 'snaps.c',
                 'spans.c', 'table_ends.c', 'tabulate.c', 'terms.c', 'zones.c')
sources += files('central.c', 'confined.c')
sources += files('fits.c', 'programs.c')
