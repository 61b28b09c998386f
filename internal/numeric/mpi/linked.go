//go:build mpi

package mpi

/*
// With the further tag mpicc, CC is a wrapper that knows where its MPI is.
#cgo !mpicc pkg-config: mpi-c
#include "exchange.h"
*/
import "C"

import (
	"runtime"
	"unsafe"

	"swe-da/internal/numeric/ranks"
)

// Linked says whether the build has MPI.
const Linked = true

// piece is the most bytes that go in one of MPI's messages, whose lengths have 31 bits.
var piece = 1 << 30

// world is MPI_COMM_WORLD. An error of MPI's ends the job.
type world struct {
	rank, size int
	end, ended chan struct{}
	crowded    C.int // 1 unless each rank is known to have a core

	messages []C.message
	pinned   runtime.Pinner
}

func start() link {
	w, started := &world{crowded: 1, end: make(chan struct{}), ended: make(chan struct{})}, make(chan struct{})
	go func() { // MPI must be ended by the thread that started it
		runtime.LockOSThread()
		var rank, size C.int
		C.swe_start(&rank, &size)
		w.rank, w.size = int(rank), int(size)
		close(started)
		<-w.end
		C.MPI_Finalize()
		close(w.ended)
	}()
	<-started
	return w
}

func (w *world) Rank() int { return w.rank }
func (w *world) Size() int { return w.size }

func (w *world) keepCore() { w.crowded = 0 }

func (w *world) finalize() {
	close(w.end)
	<-w.ended
}

func (w *world) abort(status int) { C.swe_abort(C.int(status)) }

func (w *world) Exchange(sends, receives []ranks.Message) {
	defer w.pinned.Unpin()
	w.messages = w.messages[:0]
	w.list(receives)
	incoming := len(w.messages)
	w.list(sends)
	C.swe_exchange(unsafe.SliceData(w.messages), C.int(incoming), C.int(len(w.messages)), w.crowded)
	clear(w.messages)
}

// list adds messages for C, in pieces. Both ends know the lengths, so they cut alike.
func (w *world) list(messages []ranks.Message) {
	for _, m := range messages {
		for at := 0; at < len(m.Data); at += piece {
			data := unsafe.Pointer(&m.Data[at])
			w.pinned.Pin(data)
			w.messages = append(w.messages, C.message{data: data, bytes: C.int(min(piece, len(m.Data)-at)), peer: C.int(m.Peer)})
		}
	}
}
