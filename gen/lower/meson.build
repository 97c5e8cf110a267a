sources += files('central.c', 'confined.c', 'fits.c', 'formula_step.c', 'integrate_panels.c',
                 'kernels.c', 'leads.c', 'limits.c', 'lowered.c', 'numbers.c', 'panel.c', 'pivot.c',
                 'programs.c', 'rows.c', 'small_rate.c', 'snaps.c', 'spans.c', 'table_ends.c',
                 'tabulate.c', 'terms.c', 'zones.c')
