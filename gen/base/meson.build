sources += files('digits.c', 'failure.c', 'memory.c', 'output.c')
