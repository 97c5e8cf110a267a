sources += files('failure.c', 'memory.c', 'output.c')
