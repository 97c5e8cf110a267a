/* Putting off the signals that would end the program. */
#ifndef BASE_SIGNALS_H
#define BASE_SIGNALS_H

#include <signal.h>

/* Until signals_restore, this thread takes no signal but a fault. One that comes meanwhile waits,
 * unless another thread takes it. Returns what to restore. */
sigset_t signals_hold(void);
void signals_restore(const sigset_t *earlier);

#endif
