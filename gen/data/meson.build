sources += files('layout.c', 'numeral.c', 'random.c', 'record.c', 'sample.c', 'table.c')
