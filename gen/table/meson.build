sources += files('layout.c', 'numeral.c', 'record.c', 'table.c')
