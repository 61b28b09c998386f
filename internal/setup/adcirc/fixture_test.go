package adcirc

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"swe-da/internal/format/casefile"
	"swe-da/internal/setup/coast"
)

// folder holds the text of a run's files, by name.
type folder map[string]string

// channel is a run of our own on a 2 by 1 km mesh that is open on the west. Its
// nodes are out of order, and one is unused.
var channel = folder{
	"fort.14": `a channel
4 7
11 0 0 5
13 2000 0 3
12 1000 0 4
99 5 5 5
14 0 1000 5
15 1000 1000 4
16 2000 1000 3
1 3 11 12 15
2 3 11 15 14
3 3 12 13 16
4 3 12 16 15
1
2
2
14
11
3
8
3 0
11
12
13
2 0
13
16
3 0
16
15
14
`,
	"fort.15": `A channel ! RUNDES
test ! RUNID
0 ! NFOVER
0 ! NABOUT
1 ! NSCREEN
0 ! IHOT
1 ! ICS
0 ! IM
1 ! NOLIBF
1 ! NOLIFA
1 ! NOLICA
1 ! NOLICAT
0 ! NWP
0 ! NCOR
0 ! NTIP
0 ! NWS
1 ! NRAMP
9.81 ! G
0.01 ! TAU0
2 ! DTDP
0 ! STATIM
0 ! REFTIM
1.5 ! RNDAY
0.25 ! DRAMP
0.35 0.3 0.35
0.1 ! H0
0 0 ! SLAM0
0.003 ! FFACTOR
0 ! ESLM
0 ! CORI
0 ! NTIF
1 ! NBFR
M2
1.405189D-4 0.9 30
M2
0.5 10
0.6 20
90 ! ANGINN
1 0 1.5 900 ! NOUTE
2 ! NSTAE
1500 500 ! Pier
500 250 ! =Buoy, outer
0 0 0 0 ! NOUTV
0 ! NSTAV
0 0 0 0 ! NOUTGE
0 0 0 0 ! NOUTGV
0 ! NFREQ
0 0 0 0 ! THAS
0 0 0 0 ! NHASE
0 0 ! NHSTAR
1 0 1e-10 25
`,
}

type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must(t fataler, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// edit replaces pairs of old and new text in one file. An empty old text makes the file.
func (f folder) edit(name string, pairs ...string) folder {
	f = maps.Clone(f)
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(f[name], pair[0]) {
			panic(name + " has no " + pair[0])
		}
		f[name] = strings.Replace(f[name], pair[0], pair[1], 1)
	}
	return f
}

func (f folder) set(pairs ...string) folder { return f.edit("fort.15", pairs...) }

func (f folder) importInto(t fataler, dir string) (*Imported, error) {
	for name, text := range f {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	return Import(dir, filepath.Join(dir, "out", "case.toml"))
}

// load imports the run and reads the case back, as a run would.
func (f folder) load(t fataler, dir string) (*coast.Coast, string) {
	t.Helper()
	imported, err := f.importInto(t, dir)
	must(t, err)
	c, err := casefile.Load(imported.Path)
	must(t, err)
	co, err := coast.Load(c)
	must(t, err)
	var printed strings.Builder
	imported.Print(&printed)
	return co, printed.String()
}
