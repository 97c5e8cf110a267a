sources += files('axis.c', 'diagnose.c', 'html.c', 'plot.c', 'sample_plots.c')
