sources += files('builder.c', 'ends.c', 'lowered.c', 'panel.c', 'small_rate.c',
                 'tabulate.c')
