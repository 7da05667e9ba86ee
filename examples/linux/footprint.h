/* SPDX-License-Identifier: MIT OR Apache-2.0 */
#ifndef UPROAR_IDS_FOOTPRINT_H
#define UPROAR_IDS_FOOTPRINT_H

/* Runs `work`, and gives the most stack that it took, in bytes, or else its negative errno. */
long footprint_of_stack(int (*work)(void));

/* Logs the heap that a pool and an ida take for the same ids. */
int footprint_log_heap(void);

#endif
