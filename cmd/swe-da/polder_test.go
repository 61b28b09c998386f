//go:build unix

package main

import (
	"fmt"
	"strings"
	"testing"
)

// polder is a tide that tops a long weir, and floods the sloping land behind it.
const polder = `version = 1
[mesh]
file = "polder.14"
[physics]
friction = { law = "manning", n = 0.03 }
[time]
duration = "12h"
step = "10min"
[[boundary]]
name = "open1"
tide = [{ amplitude = 1.2, period = "12h", phase = 90 }]
[stations]
points = [{ name = "sea", x = 3100, y = 500 }, { name = "land", x = 2100, y = 1200 }]
[output]
every = "1h"
report = false
`

// writePolder writes polder.toml and its mesh: a strip of sea and one of land, with the weir between their long sides.
func writePolder(t *testing.T) {
	const nx, ny, size = 16, 4, 250
	id := func(strip, i, j int) int { return 1 + i + (nx+1)*(j+(ny+1)*strip) }
	var nodes, cells, open, weir strings.Builder
	for strip := range 2 {
		for j := range ny + 1 {
			for i := range nx + 1 {
				depth := []float64{6 - 0.1*float64(i), -0.1 - 0.3*float64(j)}[strip]
				fmt.Fprintln(&nodes, id(strip, i, j), size*i, size*j+strip*(size*ny+20), depth)
				if cell := 1 + 2*(i+nx*(j+ny*strip)); i < nx && j < ny {
					fmt.Fprintln(&cells, cell, 3, id(strip, i, j), id(strip, i+1, j), id(strip, i+1, j+1))
					fmt.Fprintln(&cells, cell+1, 3, id(strip, i, j), id(strip, i+1, j+1), id(strip, i, j+1))
				}
			}
		}
	}
	for j := range ny + 1 {
		fmt.Fprintln(&open, id(0, 0, ny-j))
	}
	for i := 1; i <= nx; i++ {
		fmt.Fprintln(&weir, id(0, i, ny), id(1, i, 0), 0.6+0.02*float64(i), 1, 1)
	}
	write(t, "polder.toml", polder)
	write(t, "polder.14", fmt.Sprintf("a polder\n%d %d\n%s%s1\n%d\n%[5]d\n%s1\n%d\n%d 24\n%s", 4*nx*ny, id(1, nx, ny), &nodes, &cells, ny+1, &open, 2*nx, nx, &weir))
}
