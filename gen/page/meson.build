sources += files('axis.c', 'diagnose.c', 'html.c', 'plot.c', 'report.c', 'report_dual.c',
                 'report_plots.c', 'report_tables.c', 'sample_plots.c', 'tail_overlay.c',
                 'tail_plots.c')
