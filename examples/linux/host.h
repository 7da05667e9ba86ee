/* SPDX-License-Identifier: MIT OR Apache-2.0 */
#ifndef UPROAR_IDS_HOST_H
#define UPROAR_IDS_HOST_H

#include <linux/types.h>

/* Whether a call may sleep for memory. Under a spinlock or in an interrupt it must not. */
enum host_wait { HOST_MAY_SLEEP, HOST_NO_SLEEP };

/* uproar's allocations take no argument, so calls that may allocate go between these two. */
void host_enter(enum host_wait wait);
void host_leave(enum host_wait wait);

/* The bytes that uproar holds, as the kernel's allocators round them. */
long host_bytes_held(void);

/* For tests: lets `count` allocations succeed and fails all later ones. A negative count fails none. */
void host_fail_after(long count);
/* For tests: how many allocations have been asked for. */
long host_allocations(void);

#endif
