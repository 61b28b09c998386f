// Estuarymesh makes the mesh of the built-in estuary, a coast that exists nowhere.
//
// Usage:
//
//	go run ./tools/estuarymesh cases/estuary/fort.14
package main

import (
	"bytes"
	"fmt"
	"log"
	"math"
	"os"

	"github.com/paulmach/orb"
)

// The inlet's mouth lies in mid-ocean, so that nobody takes it for a real place.
const (
	mouthLon, mouthLat = -50.0, 35.0
	kmPerDegree        = 111.2
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: estuarymesh FILE")
	}
	if err := os.WriteFile(os.Args[1], fort14(), 0o666); err != nil {
		log.Fatal(err)
	}
}

// fort14 meshes the estuary and writes it in ADCIRC's format.
func fort14() []byte {
	var ring orb.Ring
	var strings [][]int // each piece of the outline, as node numbers from 1
	for _, piece := range outline() {
		var ids []int
		for _, p := range divide(piece) {
			ring = append(ring, p)
			ids = append(ids, len(ring))
		}
		strings = append(strings, append(ids, len(ring)+1))
	}
	last := strings[len(strings)-1]
	last[len(last)-1] = 1
	nodes, cells := fill(ring)

	var b bytes.Buffer
	fmt.Fprintf(&b, "An imaginary estuary\n%d %d\n", len(cells), len(nodes))
	for i, p := range nodes {
		lon := mouthLon + p[0]/(kmPerDegree*math.Cos(mouthLat*math.Pi/180))
		fmt.Fprintf(&b, "%d %.6f %.6f %.2f\n", i+1, lon, mouthLat+p[1]/kmPerDegree, depth(p, ring))
	}
	for i, c := range cells {
		fmt.Fprintf(&b, "%d 3 %d %d %d\n", i+1, c[0]+1, c[1]+1, c[2]+1)
	}
	list := func(ids []int, code string) {
		fmt.Fprintf(&b, "%d%s\n", len(ids), code)
		for _, id := range ids {
			fmt.Fprintln(&b, id)
		}
	}
	fmt.Fprintf(&b, "1 ! open boundaries\n%d ! their nodes\n", len(strings[0]))
	list(strings[0], "")
	fmt.Fprintf(&b, "3 ! land and river boundaries\n%d ! their nodes\n", len(strings[1])+len(strings[2])+len(strings[3]))
	list(strings[1], " 20")
	list(strings[2], " 22")
	list(strings[3], " 20")
	return b.Bytes()
}
