sources += files('advice.c', 'contradiction.c', 'draft.c', 'own_estimate.c', 'plausible.c',
                 'reach.c')
