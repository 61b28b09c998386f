//go:build mpi

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "exchange.h"

void swe_abort(int status) {
	nanosleep(&(struct timespec){.tv_nsec = 300000000}, NULL); // or MPICH's launcher may lose what the rank has just printed
	MPI_Abort(MPI_COMM_WORLD, status);
}

static void fail(const char *why) {
	fprintf(stderr, "swe-da: %s\n", why);
	swe_abort(1);
}

void swe_start(int *rank, int *size) {
	int level;
	// Goroutines move between threads, but only one calls at a time.
	MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &level);
	if (level < MPI_THREAD_SERIALIZED)
		fail("this MPI takes calls from only one thread; build with one that has MPI_THREAD_SERIALIZED");
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, size);
}

// MPI's own wait may spin for ever, which starves the rank that it waits for if they share a core. Where
// ranks crowd the cores this one soon yields. Elsewhere that would only hand whole time slices to other
// programs, so it spins for a shorter while. Then it sleeps, each time for a small part of the wait so far.
static void wait_all(int count, MPI_Request *requests, MPI_Status *statuses, int crowded) {
	const int spins = 16;
	const double patience = crowded ? 5e-3 : 3e-4, part = 1.0 / 32, longest = 2e-3; // s
	double began = 0;
	for (long polls = 0;; polls++) {
		int done;
		MPI_Testall(count, requests, &done, statuses);
		if (done)
			return;
		if (polls < spins)
			continue;
		if (polls == spins)
			began = MPI_Wtime();
		double waited = MPI_Wtime() - began, nap = waited * part < longest ? waited * part : longest;
		if (waited > patience)
			nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * nap)}, NULL);
		else if (crowded)
			sched_yield();
	}
}

void swe_exchange(message *messages, int incoming, int count, int crowded) {
	static MPI_Request *requests;
	static MPI_Status *statuses;
	static int room;
	if (count > room) {
		room = 2 * count;
		requests = realloc(requests, room * sizeof *requests);
		statuses = realloc(statuses, room * sizeof *statuses);
		if (!requests || !statuses)
			fail("out of memory");
	}
	for (int i = 0; i < count; i++) {
		message m = messages[i];
		if (i < incoming)
			MPI_Irecv(m.data, m.bytes, MPI_BYTE, m.peer, 0, MPI_COMM_WORLD, &requests[i]);
		else
			MPI_Isend(m.data, m.bytes, MPI_BYTE, m.peer, 0, MPI_COMM_WORLD, &requests[i]);
	}
	wait_all(count, requests, statuses, crowded);
	// MPI objects only to a message that is too long. A short one would go on to a wrong answer.
	for (int i = 0; i < incoming; i++) {
		int bytes;
		MPI_Get_count(&statuses[i], MPI_BYTE, &bytes);
		if (bytes != messages[i].bytes)
			fail("the ranks are out of step; check that all have the same program, the same files and one kind of processor");
	}
}
