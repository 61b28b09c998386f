#include <mpi.h>

typedef struct {
	void *data;
	int bytes, peer;
} message;

void swe_start(int *rank, int *size);
void swe_abort(int status);

// swe_exchange receives the first messages, sends the rest, and waits for them all.
void swe_exchange(message *messages, int incoming, int count, int crowded);
