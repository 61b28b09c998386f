package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// The heap may grow between collections by this many bytes or by this share, whichever is more.
const (
	slackBytes   = 32 << 20
	slackPercent = 10
)

// holdHeap keeps a large heap close to what is in use, where Go would let it double. Collecting
// one costs little, as it is mostly arrays without pointers. A small heap is spared most
// collections. GOGC in the environment overrides it.
func holdHeap() {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(gcPercent(live[0].Value.Uint64()))
	runtime.AddCleanup(new(*byte), func(struct{}) { holdHeap() }, struct{}{}) // after the next collection
}

func gcPercent(live uint64) int {
	const least = 4 << 20 // the heap that Go's percentage starts from
	return int(max(slackPercent, 100*slackBytes/max(live, least)))
}
