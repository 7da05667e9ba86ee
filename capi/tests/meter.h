/* Counts the library's allocations, and refuses them on demand. Link with --wrap for each function. */
#ifndef METER_H
#define METER_H

#include <stdbool.h>

extern long live_blocks, allocations, refusals;

/* Refuses the allocation that has `nth` others before it, and with `and_later` all after it. */
void refuse(long nth, bool and_later);
/* Ends that, and tells whether any was refused. */
bool relent(void);

#endif
