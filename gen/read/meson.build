sources += files('text.c', 'utf8.c')
