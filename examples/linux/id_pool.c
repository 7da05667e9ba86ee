// SPDX-License-Identifier: MIT OR Apache-2.0
/* An id allocator: a set of the ids that are taken, and a view of those that are reserved. */

#include <linux/errno.h>
#include <linux/printk.h>

#include "id_pool.h"

static int errno_of(uproar_status status)
{
	if (status == UPROAR_OK)
		return 0;
	return status == UPROAR_OUT_OF_MEMORY ? -ENOMEM : -EINVAL;
}

int id_pool_init(struct id_pool *pool, const void *reserved, size_t size, enum host_wait wait)
{
	uproar_error error;

	pool->taken = NULL;
	if (uproar_view_open(&pool->reserved, reserved, size, &error) != UPROAR_OK) {
		pr_info("uproar_ids: reserved ids refused at byte %llu: %s\n", error.offset,
			uproar_status_message(error.cause));
		return -EINVAL;
	}
	host_enter(wait);
	pool->taken = uproar_bitmap_new();
	host_leave(wait);
	return pool->taken ? 0 : -ENOMEM;
}

void id_pool_destroy(struct id_pool *pool)
{
	uproar_bitmap_free(pool->taken);
	pool->taken = NULL;
}

int id_pool_take(struct id_pool *pool, u32 first, u32 last, u32 *id, enum host_wait wait)
{
	uproar_status status;
	u32 not_taken;

	/* Each set in turn leaps over its own ids, until both rest on the same one. */
	do {
		if (!uproar_bitmap_next_absent(pool->taken, first, &not_taken) ||
		    !uproar_view_next_absent(&pool->reserved, not_taken, &first) || first > last)
			return -ENOSPC;
	} while (first != not_taken);

	host_enter(wait);
	status = uproar_bitmap_insert(pool->taken, first);
	host_leave(wait);
	if (status == UPROAR_OK)
		*id = first;
	return errno_of(status);
}

int id_pool_release(struct id_pool *pool, u32 id, enum host_wait wait)
{
	uproar_status status;

	if (!uproar_bitmap_contains(pool->taken, id))
		return -ENOENT;
	host_enter(wait);
	status = uproar_bitmap_remove(pool->taken, id);
	host_leave(wait);
	return errno_of(status);
}

int id_pool_compact(struct id_pool *pool, enum host_wait wait)
{
	uproar_status status;

	host_enter(wait);
	status = uproar_bitmap_optimize(pool->taken);
	host_leave(wait);
	return errno_of(status);
}
