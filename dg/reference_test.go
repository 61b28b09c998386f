package dg

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"swe-da/mesh"
)

// readStates returns the rows (step, cell, x, y, h, u, v) of a reference run.
// testdata/README.md says where each comes from.
func readStates(t *testing.T, name string) (rows [][7]float64) {
	packed, err := os.ReadFile("testdata/" + name + ".csv.gz")
	if err != nil {
		t.Fatal(err)
	}
	text, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(text).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		var row [7]float64
		for i := range row {
			if row[i], err = strconv.ParseFloat(record[i], 64); err != nil {
				t.Fatal(err)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func TestBeachMatchesReferences(t *testing.T) {
	for _, c := range []struct {
		name        string
		tide, limit float64
	}{
		{"beach-0.75m-truth", 0.75, 8e-6}, {"beach-2m-truth", 2, 2.6e-5},
		{"beach-0.75m-model-exact", 0.75, 6e-7}, {"beach-2m-model-exact", 2, 6e-7},
		// SWEMniCS treats the pressure at a dry edge differently.
		{"beach-0.75m-model", 0.75, 2.4e-3}, {"beach-2m-model", 2, 1.12e-2},
	} {
		t.Run(c.name, func(t *testing.T) {
			rows := readStates(t, c.name)
			config := beach(t, 12, 5, 0, c.tide)
			if strings.HasSuffix(c.name, "truth") {
				config = beach(t, 12, 5.3, 0, c.tide)
				config.Friction = Linear{nodal(config.Mesh, constant(0.025))}
			}
			config.Scheme = Paper
			r, locator := start(t, config, 0), mesh.NewLocator(config.Mesh)
			squares, worst := map[int]float64{}, 0.0
			for ; len(rows) > 0; rows = rows[3:] {
				z := r.advance(int(rows[0][0]) - r.k)
				at, _ := locator.Locate(mesh.Point{X: (rows[0][2] + rows[1][2] + rows[2][2]) / 3, Y: (rows[0][3] + rows[1][3] + rows[2][3]) / 3})
				for _, row := range rows[:3] {
					corner := slices.Index(new(config.Mesh.Corners(at.Cell))[:], mesh.Point{X: row[2], Y: row[3]})
					for k := range 3 {
						squares[r.k] += math.Pow(z[9*at.Cell+3*corner+k]-row[4+k], 2)
					}
				}
				worst = max(worst, math.Sqrt(squares[r.k]/float64(len(z))))
			}
			if len(squares) != 8 {
				t.Errorf("compared %d steps, not 8", len(squares))
			}
			below(t, "worst RMS difference", worst, c.limit)
		})
	}
}
