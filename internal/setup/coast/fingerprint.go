package coast

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"hash"
	"math"
	"slices"

	"swe-da/dg"
)

// Part is the digest of one named input.
type Part struct {
	Name, Digest string
}

// Fingerprint digests the values that a run has used up to the time until, in
// seconds. Two cases with the same parts have the same past, however their files
// are named or spelt, and however much longer their series go on.
func (co *Coast) Fingerprint(until float64) []Part {
	parts := []Part{digest("mesh", co.hashMesh), digest("stations", co.hashStations), digest("friction zones", func(h hasher) { h.add(co.Zones...) })}
	parts = append(parts, co.Model.fingerprint("", until)...)
	if co.Truth != nil {
		parts = append(parts, co.Truth.fingerprint("truth's ", until)...)
	}
	return parts
}

func (p *Physics) fingerprint(prefix string, until float64) []Part {
	cfg := p.Config
	of := func(name string, values ...float64) Part {
		return digest(prefix+name, func(h hasher) { h.add(values...) })
	}
	return []Part{
		of("depth", cfg.Depth...), of("initial level", p.Level...), of("time step", cfg.Step),
		of("wetting and drying length", cfg.Alpha...), of("Coriolis parameter", cfg.Coriolis...),
		digest(prefix+"friction", p.hashFriction),
		digest(prefix+"boundary forcing", func(h hasher) { p.hashBoundaries(h, until) }),
		digest(prefix+"weather", func(h hasher) { p.hashWeather(h, until) }),
		of("scheme", float64(cfg.Scheme)), of("floor under the drag", cfg.MinDrag...),
		of("viscosity", slices.Concat(cfg.Viscosity, []float64{cfg.MaxViscosity}, cfg.Smagorinsky)...),
		digest(prefix+"weirs", p.hashWeirs),
		digest(prefix+"tidal potential", func(h hasher) { p.hashPotential(h, until) }),
		digest(prefix+"wind drag", func(h hasher) { p.hashWindDrag(h, until) }),
	}
}

type hasher struct{ hash.Hash }

func digest(name string, write func(hasher)) Part {
	h := hasher{sha256.New()}
	write(h)
	return Part{name, hex.EncodeToString(h.Sum(nil)[:12])}
}

// add takes numbers in single precision, so that the last bit of a cosine, which
// may differ between machines, hardly ever counts.
func (h hasher) add(values ...float64) {
	var buffer [1024]byte
	for chunk := range slices.Chunk(values, len(buffer)/4) {
		for i, v := range chunk {
			binary.LittleEndian.PutUint32(buffer[4*i:], math.Float32bits(float32(v+0)))
		}
		h.Write(buffer[:4*len(chunk)])
	}
}

func (h hasher) text(s string) { h.Write(append([]byte(s), 0)) }

func (co *Coast) hashMesh(h hasher) {
	origin := co.Mesh.Nodes[0]
	values := append(make([]float64, 0, 2*len(co.Mesh.Nodes)+3*len(co.Mesh.Cells)+2), co.Mesh.Coordinates[0].X, co.Mesh.Coordinates[0].Y)
	for _, p := range co.Mesh.Nodes {
		values = append(values, p.X-origin.X, p.Y-origin.Y)
	}
	for _, cell := range co.Mesh.Cells {
		values = append(values, float64(cell[0]), float64(cell[1]), float64(cell[2]))
	}
	h.add(values...)
}

func (co *Coast) hashStations(h hasher) {
	origin := co.Mesh.Nodes[0]
	for _, s := range co.Stations {
		h.text(s.Name)
		h.add(s.Point.X-origin.X, s.Point.Y-origin.Y)
	}
}

func (p *Physics) hashFriction(h hasher) {
	if f := p.friction; f.Break != 0 {
		h.add(f.Break, f.Theta, f.Gamma)
	} else if p.coefficient != nil {
		h.text(f.Law)
	}
	h.add(p.coefficient...)
}

func (p *Physics) hashWeirs(h hasher) {
	for _, weir := range p.Config.Weirs {
		for _, n := range weir.Nodes {
			h.add(float64(n.Node), float64(n.Pair), n.Crest, n.Subcritical, n.Supercritical, n.CulvertHeight, n.CulvertCoefficient, n.CulvertDiameter)
		}
	}
}

// fewSamples is how often a forcing is taken whose changes show at any time.
const fewSamples = 8

func (p *Physics) hashPotential(h hasher, until float64) {
	levels := make([]float64, len(p.Level))
	for i := 1; i <= fewSamples && p.Config.Potential != nil; i++ {
		p.Config.Potential.At(levels, until*float64(i)/fewSamples)
		h.add(levels...)
	}
}

func (p *Physics) hashWindDrag(h hasher, until float64) {
	air, drag := make([]dg.Air, len(p.Level)), make([]float64, len(p.Level))
	for i := 1; i <= fewSamples && p.Config.WindDrag != nil; i++ {
		t := until * float64(i) / fewSamples
		p.Config.Weather.At(air, t)
		p.Config.WindDrag.At(drag, air, t)
		h.add(drag...)
	}
}

func (p *Physics) hashBoundaries(h hasher, until float64) {
	for _, b := range p.Config.Boundaries {
		values := []float64{float64(b.Kind), b.Mean, b.Ramp}
		for _, node := range p.Config.Mesh.Boundary(b.Name).Nodes {
			values = append(values, float64(node))
		}
		for _, wave := range b.Tide {
			values = slices.Concat(values, []float64{wave.Frequency}, wave.Amplitude, wave.Phase)
		}
		for k := 0; b.Series != nil && float64(k)*p.Config.Step <= until; k++ {
			values = append(values, b.Series(float64(k)*p.Config.Step))
		}
		if b.RampStart != 0 {
			values = append(values, b.RampStart)
		}
		h.add(values...)
		if b.Nodal == nil {
			continue
		}
		levels, samples := make([]float64, len(p.Config.Mesh.Boundary(b.Name).Nodes)), halfHours(until)
		for i := range samples {
			clear(levels)
			b.Nodal(levels, until*float64(i+1)/float64(samples))
			h.add(levels...)
		}
	}
}

// halfHours counts samples that are half an hour apart or less, which is finer than
// files of weather usually are. Every step would be costly on a large mesh.
func halfHours(until float64) int { return max(fewSamples, int(math.Ceil(until/1800))) }

func (p *Physics) hashWeather(h hasher, until float64) {
	samples := halfHours(until)
	if p.Config.Weather == nil {
		return
	}
	air := make([]dg.Air, len(p.Level))
	for i := range samples {
		p.Config.Weather.At(air, until*float64(i+1)/float64(samples))
		values := append(make([]float64, 0, 3*len(air)+1), p.Config.MaxDrag)
		for _, a := range air {
			values = append(values, a.WindX, a.WindY, a.Pressure)
		}
		h.add(values...)
	}
}
