#include "cli/observations.h"

#include "cli/messages.h"

bool observations_read(sample *s, const char *path, sample_options options)
{
    failure f = {0};
    return sample_read(s, path, options, &f) || complain(&f, path, NULL);
}
