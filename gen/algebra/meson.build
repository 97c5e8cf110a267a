sources += files('expr.c', 'print.c')
