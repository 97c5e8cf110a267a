sources += files('basis.c', 'blends.c', 'confined.c', 'fits.c', 'formula_step.c',
                 'integrate_panels.c', 'joints.c', 'kernels.c', 'leads.c', 'limits.c', 'lowered.c',
                 'moments.c', 'numbers.c', 'orthogonal.c', 'panel.c', 'programs.c', 'rows.c',
                 'small_rate.c', 'snaps.c', 'spans.c', 'table_ends.c', 'tabulate.c', 'terms.c',
                 'zones.c')
