package experiment

import "runtime/debug"

// hugeMesh is the number of cells from which a model takes a gigabyte.
const hugeMesh = 100_000

// makeRoom returns to the system what earlier work has left behind, before a
// huge model is built. The collector alone would let the heap grow to twice
// what is in use, and so hold the last run's model beside the next one's.
func (s *study) makeRoom() {
	if len(s.coast.Mesh.Cells) >= hugeMesh {
		debug.FreeOSMemory()
	}
}
