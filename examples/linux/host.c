// SPDX-License-Identifier: MIT OR Apache-2.0
/* What uproar asks of its host: memory, and somewhere to report a bug. */

#include <linux/atomic.h>
#include <linux/gfp.h>
#include <linux/mm.h>
#include <linux/percpu.h>
#include <linux/preempt.h>
#include <linux/slab.h>
#include <uproar.h>

#include "host.h"

/*
 * How many calls that must not sleep are under way on this CPU: an interrupt can nest one in another.
 * Preemption is off while it is not zero, so a caller that may sleep always reads zero.
 */
static DEFINE_PER_CPU(unsigned int, atomic_calls);

static atomic_long_t bytes_held, allocations;
static atomic_long_t allocations_left = ATOMIC_LONG_INIT(-1);

void host_enter(enum host_wait wait)
{
	if (wait == HOST_MAY_SLEEP) {
		might_sleep();
		return;
	}
	preempt_disable();
	this_cpu_inc(atomic_calls);
}

void host_leave(enum host_wait wait)
{
	if (wait == HOST_MAY_SLEEP)
		return;
	this_cpu_dec(atomic_calls);
	preempt_enable();
}

long host_bytes_held(void)
{
	return atomic_long_read(&bytes_held);
}

long host_allocations(void)
{
	return atomic_long_read(&allocations);
}

void host_fail_after(long count)
{
	atomic_long_set(&allocations_left, count);
}

/* A bitset is a little over two pages, which kmalloc would round up to four. */
static bool takes_pages(size_t size)
{
	return size > 2 * PAGE_SIZE;
}

static size_t rounded_size(void *block, size_t size)
{
	return takes_pages(size) ? PAGE_ALIGN(size) : ksize(block);
}

void *uproar_host_allocate(size_t size)
{
	gfp_t flags = (this_cpu_read(atomic_calls) ? GFP_ATOMIC : GFP_KERNEL) | __GFP_NOWARN;
	void *block;

	atomic_long_inc(&allocations);
	if (atomic_long_dec_if_positive(&allocations_left) == -1)
		return NULL;
	block = takes_pages(size) ? alloc_pages_exact(size, flags) : kmalloc(size, flags);
	if (block)
		atomic_long_add(rounded_size(block, size), &bytes_held);
	return block;
}

void uproar_host_free(void *block, size_t size)
{
	atomic_long_sub(rounded_size(block, size), &bytes_held);
	if (takes_pages(size))
		free_pages_exact(block, size);
	else
		kfree(block);
}

void uproar_host_panic(const char *file, size_t file_size, uint32_t line)
{
	pr_emerg("uproar: a bug at %.*s:%u\n", (int)file_size, file, line);
	/* It is never NULL. After a plain BUG(), objtool would object to the Rust code that follows the call. */
	BUG_ON(file != NULL);
}
