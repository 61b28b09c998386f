package coast

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"swe-da/dg"
	"swe-da/internal/format/atlasfile"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/harmonicfile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
	"swe-da/internal/setup/field"
	"swe-da/internal/setup/tide"
	"swe-da/mesh"
)

// tideReader brings the constants of a boundary's files onto its nodes.
type tideReader struct {
	builder
	key   string
	given *casefile.TideFiles
	part  *mesh.Boundary
	own   []dg.Constituent // those that the case lists itself

	waves   []nodalWave
	offered []string // the names that the files have
	said    []string // the problems that have been warned of
}

// nodalWave is a constituent at a boundary's nodes: the amplitude times exp(i·Greenwich lag).
type nodalWave struct {
	name, file string
	values     []complex128
}

func (w nodalWave) size() float64 {
	size := 0.0
	for _, z := range w.values {
		size = max(size, cmplx.Abs(z))
	}
	return size
}

// addConstants returns the case's own constituents, and then those of the files, the largest first.
func (b builder) addConstants(key string, given *casefile.TideFiles, part *mesh.Boundary, own []dg.Constituent) ([]dg.Constituent, error) {
	r := &tideReader{builder: b, key: key, given: given, part: part, own: own}
	if err := r.readFiles(); err != nil {
		return nil, err
	}
	if err := r.checkNames(); err != nil {
		return nil, err
	}
	slices.SortStableFunc(r.waves, func(x, y nodalWave) int { return cmp.Compare(y.size(), x.size()) })
	for _, w := range r.waves {
		t := casefile.Constituent{Name: w.name, Greenwich: true}
		for _, z := range w.values {
			t.Amplitude, t.Phase = append(t.Amplitude, cmplx.Abs(z)), append(t.Phase, math.Mod(cmplx.Phase(z)/degree+360, 360))
		}
		wave, err := b.constituent(key, t, len(part.Nodes))
		if err == nil && w.size() > r.waves[0].size()/10 { // small overtides need not be resolved
			err = b.checkWave(key, wave)
		}
		if err != nil {
			return nil, err
		}
		if w.size() > highestTide {
			b.warn(&input.Error{File: w.file, Fix: "check the file's unit", Problem: fmt.Sprintf("an amplitude of %.4g m for %s is more than any tide's", w.size(), w.name)})
		}
		own = append(own, wave)
	}
	return own, nil
}

func sameConstituent(a, b string) bool {
	x, known := tide.Frequency(a)
	y, _ := tide.Frequency(b)
	return known && x == y
}

// wanted notes a name that a file has, and reports whether to take it.
func (r *tideReader) wanted(name string) bool {
	if !slices.Contains(r.offered, name) {
		r.offered = append(r.offered, name)
	}
	same := func(other string) bool { return sameConstituent(name, other) }
	return same(name) && (len(r.given.Constituents) == 0 || slices.ContainsFunc(r.given.Constituents, same)) &&
		!slices.ContainsFunc(r.own, func(w dg.Constituent) bool { return same(w.Name) })
}

// checkNames sets what the files have against what the case asks for.
func (r *tideReader) checkNames() error {
	for _, name := range r.given.Constituents {
		if !sameConstituent(name, name) {
			return r.c.Errorf(r.key+".constituents", input.Suggest(name, tide.Names()), "%s is no constituent that we know", input.Quote(name))
		}
		if !slices.ContainsFunc(r.offered, func(other string) bool { return sameConstituent(name, other) }) {
			return r.c.Errorf(r.key+".constituents", "the files have "+input.List(r.offered), "the files of constants have no %s", name)
		}
	}
	unknown := slices.DeleteFunc(slices.Clone(r.offered), func(name string) bool { return sameConstituent(name, name) })
	switch {
	case len(unknown) == len(r.offered):
		return r.c.Errorf(r.key, "give a table of lon,lat,constituent,amplitude,phase, or an atlas of the level from TPXO or FES",
			"the files have no constants of the level for a constituent that we know%s", map[bool]string{true: ", only " + input.List(unknown)}[len(unknown) > 0])
	case len(unknown) > 0 && len(r.given.Constituents) == 0:
		r.warn(r.c.Errorf(r.key, "give a mean level with the key mean, and any other with its period in tide", "the constants %s are not known, and are left out", input.List(unknown)))
	}
	return nil
}

func (r *tideReader) readFiles() error {
	var sites []harmonicfile.Site
	for _, name := range r.given.Files {
		files, err := r.filesOf(casefile.Source{File: name, Key: r.key})
		if err != nil {
			return err
		}
		for _, source := range files {
			file := string(source.File)
			if netcdf.IsFile(file) {
				if err := r.readAtlas(file); err != nil {
					return err
				}
				continue
			}
			read, warnings, err := harmonicfile.Read(file, harmonicfile.Options{Units: r.given.Units, Section: section(r.key)})
			if err != nil {
				return place(r.c, r.key, err)
			}
			r.warn(warnings...)
			sites = append(sites, read...)
		}
	}
	return r.interpolate(sites)
}

func (r *tideReader) add(w nodalWave) error {
	if i := slices.IndexFunc(r.waves, func(old nodalWave) bool { return sameConstituent(old.name, w.name) }); i >= 0 {
		return &input.Error{File: w.file, Problem: fmt.Sprintf("%s is in %s as well", w.name, r.waves[i].file), Fix: "give each constituent in one atlas, or in tables alone"}
	}
	r.waves = append(r.waves, w)
	return nil
}

func (r *tideReader) needGlobe(file string) error {
	if r.LonLat != nil {
		return nil
	}
	return &input.Error{File: file, Problem: "the constants are placed by longitude and latitude, but the case does not say where on Earth the mesh lies",
		Fix: `set mesh.coordinates = "lonlat", or mesh.utm_zone`}
}

func (r *tideReader) readAtlas(file string) error {
	if err := r.needGlobe(file); err != nil {
		return err
	}
	o := atlasfile.Options{Clock: input.Clock{Section: section(r.key)}, Units: r.given.Units, Wanted: r.wanted, IsName: func(word string) bool { return sameConstituent(word, word) }}
	for _, node := range r.part.Nodes {
		o.Places = append(o.Places, [2]float64{r.LonLat[node].X, r.LonLat[node].Y})
	}
	waves, warnings, err := atlasfile.Read(file, o)
	if err != nil {
		return err
	}
	for _, w := range warnings { // an atlas is many files that are alike
		if !slices.Contains(r.said, w.Problem) {
			r.said = append(r.said, w.Problem)
			r.warn(w)
		}
	}
	for _, w := range waves {
		if i := slices.IndexFunc(w.Values, cmplx.IsNaN); i >= 0 {
			return &input.Error{File: file, Fix: "use an atlas that covers the boundary, or move the boundary out to sea",
				Problem: fmt.Sprintf("the atlas has no %s at or near %s of the boundary %q", w.Name, r.node(r.part.Nodes[i]), r.part.Name)}
		}
		if far := slices.Max(w.Borrowed); far > 0 && len(r.waves) == 0 {
			r.warn(r.c.Errorf(r.key, "each takes the nearest value in the sea", "the atlas has land round %s of the boundary %q, up to %s from its sea",
				plural(count(w.Borrowed, func(d float64) bool { return d > 0 }), "node"), r.part.Name, metres(far)))
		}
		if err := r.add(nodalWave{w.Name, file, w.Values}); err != nil {
			return err
		}
	}
	return nil
}

// scatter is one constituent at the sites that have it.
type scatter struct {
	name, file string
	points     []mesh.Point
	parts      [3][]float64 // real, imaginary and size
	index      map[mesh.Point]int
}

// interpolate brings the constants of sites onto the nodes. Those of a lone site hold all along the boundary.
func (r *tideReader) interpolate(sites []harmonicfile.Site) error {
	if len(sites) == 0 {
		return nil
	}
	all, err := r.gather(sites)
	if err != nil {
		return err
	}
	lonLat := sites[0].Geographic || r.Mesh.LonLat
	placed := sites[0].Position != nil && (!lonLat || r.LonLat != nil)
	if !placed && len(sites) > 1 {
		return r.needGlobe(sites[0].File)
	}
	nodes := input.Pick(r.Mesh.Coordinates, r.part.Nodes)
	if lonLat && placed {
		nodes = input.Pick(r.LonLat, r.part.Nodes)
	}
	for k, s := range all {
		var at [3][]float64
		var beyond []float64
		for i, part := range s.parts {
			at[i], beyond = field.Interpolate(s.points, part, nodes, lonLat && placed)
		}
		w := nodalWave{s.name, s.file, make([]complex128, len(nodes))}
		for n := range nodes {
			w.values[n] = complex(at[0][n], at[1][n])
		}
		if placed && (k == 0 || len(s.points) < len(all[0].points)) {
			if err := r.checkReach(w, beyond, lonLat); err != nil {
				return err
			}
		}
		if k == 0 {
			r.checkSpacing(w, at[2])
		}
		if err := r.add(w); err != nil {
			return err
		}
	}
	return nil
}

// gather sorts the sites' constants by constituent, the largest first.
func (r *tideReader) gather(sites []harmonicfile.Site) ([]*scatter, error) {
	var all []*scatter
	byName := map[string]*scatter{}
	for _, site := range sites {
		var p mesh.Point
		if len(sites) > 1 && (site.Position == nil || site.Geographic != sites[0].Geographic) {
			return nil, &input.Error{File: site.File, Line: site.Line, Fix: "give every place its lon and lat, or every place its x and y",
				Problem: "the constants are of several places, and this one has no position like the others'"}
		} else if site.Position != nil {
			p = mesh.Point{X: site.Position[0], Y: site.Position[1]}
		}
		for _, c := range site.Constants {
			s, seen := byName[c.Name]
			if !seen && r.wanted(c.Name) {
				if i := slices.IndexFunc(all, func(s *scatter) bool { return sameConstituent(s.name, c.Name) }); i >= 0 {
					s = all[i]
				} else {
					s = &scatter{name: c.Name, file: site.File, index: map[mesh.Point]int{}}
					all = append(all, s)
				}
			}
			if byName[c.Name] = s; s == nil {
				continue
			}
			if err := s.add(p, c, site.File); err != nil {
				return nil, err
			}
		}
	}
	slices.SortStableFunc(all, func(a, b *scatter) int { return cmp.Compare(slices.Max(b.parts[2]), slices.Max(a.parts[2])) })
	return all, nil
}

func (s *scatter) add(p mesh.Point, c harmonicfile.Constant, file string) error {
	frequency, _ := tide.Frequency(c.Name)
	if own := frequency / degree * 3600; c.Speed != 0 && math.Abs(c.Speed-own) > 1e-3 {
		return &input.Error{File: file, Line: c.Line, Fix: "correct its name or its speed", Problem: fmt.Sprintf("%s has a speed of %g° an hour here, but its own is %.6f°", c.Name, c.Speed, own)}
	}
	z := cmplx.Rect(c.Amplitude, c.Phase*degree)
	if i, seen := s.index[p]; seen && z != complex(s.parts[0][i], s.parts[1][i]) {
		return &input.Error{File: file, Line: c.Line, Fix: "remove one of the two", Problem: fmt.Sprintf("%s has two values at (%g, %g)", c.Name, p.X, p.Y)}
	} else if !seen {
		s.index[p], s.points = len(s.points), append(s.points, p)
		for i, v := range []float64{real(z), imag(z), c.Amplitude} {
			s.parts[i] = append(s.parts[i], v)
		}
	}
	return nil
}

// checkReach looks at how far the nodes lie beyond the points, against the length of the boundary.
func (r *tideReader) checkReach(w nodalWave, beyond []float64, lonLat bool) error {
	const metresPerDegree, near, far = 111_195, 10e3, 200e3
	length := 0.0
	for _, e := range r.part.Edges {
		length += r.length(r.Mesh.Edges[e])
	}
	distance := slices.Max(beyond)
	node := r.part.Nodes[slices.Index(beyond, distance)]
	if lonLat {
		distance *= metresPerDegree
	}
	fault := &input.Error{File: w.file, Problem: fmt.Sprintf("%s of the boundary %q lies %s beyond the points that have %s", r.node(node), r.part.Name, metres(distance), w.name)}
	switch {
	case distance > max(length, far):
		fault.Fix = "check the points' coordinates, and that west is negative"
		return fault
	case distance > max(length/10, near):
		fault.Fix = "it takes the nearest value; add points there"
		r.warnOnce(fault)
	}
	return nil
}

// warnOnce keeps a warning unless there is one with the same file and fix.
func (r *tideReader) warnOnce(w *input.Error) {
	if !slices.ContainsFunc(r.Warnings, func(old *input.Error) bool { return old.File == w.File && old.Fix == w.Fix }) {
		r.warn(w)
	}
}

// checkSpacing warns where the phase turns so far between two points that the wave between them is much smaller than at either.
func (r *tideReader) checkSpacing(w nodalWave, sizes []float64) {
	worst, loss := 0, 0.0
	for n, size := range sizes {
		if lost := size - cmplx.Abs(w.values[n]); lost > loss {
			worst, loss = n, lost
		}
	}
	if loss > 0.05*slices.Max(sizes) {
		r.warn(&input.Error{File: w.file, Fix: "add points between them, unless an amphidrome lies there",
			Problem: fmt.Sprintf("the phase of %s differs so much between the points round %s that its amplitude there is %.3g m, where theirs would give %.3g m",
				w.name, r.node(r.part.Nodes[worst]), cmplx.Abs(w.values[worst]), sizes[worst])})
	}
}
