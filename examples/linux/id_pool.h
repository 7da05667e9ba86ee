/* SPDX-License-Identifier: MIT OR Apache-2.0 */
#ifndef UPROAR_IDS_ID_POOL_H
#define UPROAR_IDS_ID_POOL_H

#include <uproar.h>

#include "host.h"

/*
 * Hands out 32-bit ids, lowest first, but never the reserved ones. The caller locks it, as with an idr.
 * A function that returns an int gives 0 or a negative errno, and after an error no id has changed hands.
 */
struct id_pool {
	uproar_bitmap *taken;
	/* Read where its bytes lie, which may be read-only memory. */
	uproar_view reserved;
};

/* `reserved` is a set in the portable format, and must outlive the pool. -EINVAL if it is malformed. */
int id_pool_init(struct id_pool *pool, const void *reserved, size_t size, enum host_wait wait);
void id_pool_destroy(struct id_pool *pool);

/* Takes the lowest free id from `first` to `last`. -ENOSPC if there is none. */
int id_pool_take(struct id_pool *pool, u32 first, u32 last, u32 *id, enum host_wait wait);

/* -ENOENT if the id is not taken. Cutting a hole in a run of ids can need memory, so also -ENOMEM. */
int id_pool_release(struct id_pool *pool, u32 id, enum host_wait wait);

/* Turns stretches of taken ids into runs, and frees spare room. */
int id_pool_compact(struct id_pool *pool, enum host_wait wait);

#endif
