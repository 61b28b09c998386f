package report

import (
	"swe-da/internal/format/results"
	"swe-da/internal/format/ugrid"
	"swe-da/internal/present/figure"
)

const (
	// fewestFrames is how many times a map should have before any room goes to a finer mesh.
	fewestFrames = 16
	mostFrames   = 400
	mostMarkers  = 5000
	// bytesPerCell is what a mesh takes at worst, and bytesPerValue what a nodal value does.
	bytesPerCell  = 19
	bytesPerValue = 3
)

// atlas is everything that the page's script draws maps from.
type atlas struct {
	LonLat   bool                   `json:"lonLat"`
	Mesh     *packedMesh            `json:"mesh"`
	Coarse   *packedMesh            `json:"coarse"` // for all but the first map; nil if that is Mesh too
	Stations []marker               `json:"stations"`
	Times    []float64              `json:"times"`
	Moments  []string               `json:"moments"`
	Runs     []runMaps              `json:"runs"`
	Leader   string                 `json:"leader"`
	Fields   []*fieldMap            `json:"fields"`
	Ramps    map[string]figure.Ramp `json:"ramps"`

	overview, detail *displayMesh
	records, threads int
	err              error // from reading the fields
}

type marker struct {
	Name    string  `json:"name"`
	X       float64 `json:"x"`
	Y       float64 `json:"y"`
	Holdout bool    `json:"holdout,omitempty"`
}

type runMaps struct {
	Name   string   `json:"name"`
	Label  string   `json:"label"`
	Peak   packed   `json:"peak"`
	Frames []*frame `json:"frames"`
}

// newAtlas packs the maps into about room bytes.
func newAtlas(r *results.Results, dir string, room, threads int) *atlas {
	a := &atlas{threads: max(threads, 1), LonLat: r.Coast.LonLat, Stations: []marker{}, Ramps: map[string]figure.Ramp{
		"sequential": figure.Sequential, "diverging": figure.Diverging, "water": figure.Water, "magnitude": figure.Magnitude}}
	for _, s := range r.Stations[:min(len(r.Stations), mostMarkers)] {
		a.Stations = append(a.Stations, marker{clip(s.Name, 40), s.At.X, s.At.Y, s.Holdout})
		room -= 70 + 2*min(len(s.Name), 40)
	}
	if run := leader(r); run != nil {
		a.Leader = label(run)
	}
	a.overview = shrink(fullMesh(r.Coast), func(m *displayMesh) bool { return bytesPerCell*len(m.cells) <= room*2/3 })
	a.Mesh = a.overview.pack(r.Coast)
	room -= a.Mesh.size()

	var files []*fieldFile
	for _, run := range r.Runs {
		if f := openField(run, dir); f != nil {
			defer f.close()
			files = append(files, f)
		}
	}
	a.addDetail(r, files, room)
	return a
}

// addDetail packs the estimated fields and the water against time, on the finest mesh that leaves room for enough times.
func (a *atlas) addDetail(r *results.Results, files []*fieldFile, room int) {
	var times []float64
	for _, f := range files {
		if len(f.times) > len(times) {
			times = f.times
		}
	}
	// Each run has a maximum level; a field has a value and a deviation, and a share in a prior and a truth.
	layers := len(files)
	for _, run := range r.Runs {
		layers += 4 * len(run.Fields)
	}
	fixedSize := func(m *displayMesh) int {
		size := layers * bytesPerValue * len(m.nodes)
		if m != a.overview {
			size += bytesPerCell * len(m.cells)
		}
		return size
	}
	frameSize := func(m *displayMesh) (size int) {
		for _, f := range files {
			size += f.frame(len(f.times)-1, m, r.Coast.Depth).size()
		}
		return size
	}
	a.detail = shrink(a.overview, func(m *displayMesh) bool { return fixedSize(m)+min(len(times), fewestFrames)*frameSize(m) <= room })
	if a.detail != a.overview {
		a.Coarse = a.detail.pack(r.Coast)
	}
	a.Fields = fieldMaps(r, a.detail)
	if room -= fixedSize(a.detail); len(files) > 0 {
		a.addFrames(r, files, times, min(room/frameSize(a.detail), mostFrames), room)
	}
}

// shrink coarsens m until it fits, or can go no further.
func shrink(m *displayMesh, fits func(*displayMesh) bool) *displayMesh {
	for !fits(m) {
		next := m.coarser()
		if len(next.cells) == 0 || len(next.nodes) == len(m.nodes) {
			break
		}
		m = next
	}
	return m
}

// addFrames packs at most n of the times, and fewer if they take more than room.
func (a *atlas) addFrames(r *results.Results, files []*fieldFile, times []float64, n, room int) {
	a.records, a.Times, a.Moments, a.Runs = len(times), nil, nil, nil
	var records []int
	for i, step := 0, stride(times, max(n, 2)); i < len(times)-1; i += step {
		records = append(records, i)
	}
	records = append(records, len(times)-1)
	for _, i := range records {
		a.Times, a.Moments = append(a.Times, times[i]), append(a.Moments, moment(r, times[i]))
	}
	size := 0
	for _, f := range files {
		maps := runMaps{Name: f.run.Name, Label: label(f.run), Peak: pack(a.detail.sample(f.read(ugrid.MaxLevel, -1)), fineLevels)}
		maps.Frames = f.frames(records, a.detail, r.Coast.Depth, a.threads)
		for _, frame := range maps.Frames {
			if frame != nil {
				size += frame.size()
			}
		}
		if a.Runs = append(a.Runs, maps); f.err != nil {
			a.err = f.err
		}
	}
	if size > room && len(records) > 2 {
		a.addFrames(r, files, times, min(len(records)*room/size, len(records)-1), room)
	}
}
