sources += files('digits.c', 'exhaustion.c', 'failure.c', 'memory.c', 'output.c', 'signals.c')
