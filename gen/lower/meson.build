sources += files('builder.c', 'ends.c', 'lowered.c', 'panel.c', 'tabulate.c')
