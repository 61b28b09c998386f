package coast

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"slices"

	"swe-da/dg"
	"swe-da/internal/numeric/ranks"
)

// Part is the digest of one named input.
type Part struct {
	Name, Digest string
}

// Fingerprint digests the values that a run has used up to the time until, in
// seconds. Two cases with the same parts have the same past, however their files
// are named or spelt, and however much longer their series go on. All ranks
// must call it, and get what one process would.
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
		p.digestFields(prefix+"weather", until, p.hashWeather),
		of("scheme", float64(cfg.Scheme)), of("floor under the drag", cfg.MinDrag...),
		of("viscosity", slices.Concat(cfg.Viscosity, []float64{cfg.MaxViscosity}, cfg.Smagorinsky)...),
		digest(prefix+"weirs", p.hashWeirs),
		p.digestFields(prefix+"tidal potential", until, p.hashPotential),
		p.digestFields(prefix+"wind drag", until, p.hashWindDrag),
	}
}

type hasher struct{ *bufio.Writer }

func digest(name string, write func(hasher)) Part {
	sum := sha256.New()
	h := hasher{bufio.NewWriter(sum)}
	write(h)
	_ = h.Flush() // a hash takes all
	return Part{name, hex.EncodeToString(sum.Sum(nil)[:12])}
}

// add takes numbers in single precision, so that the last bit of a cosine, which
// may differ between machines, hardly ever counts.
func (h hasher) add(values ...float64) {
	for chunk := range slices.Chunk(values, 64) {
		if h.Available() < 4*len(chunk) {
			_ = h.Flush()
		}
		buffer := h.AvailableBuffer()
		for _, v := range chunk {
			buffer = binary.LittleEndian.AppendUint32(buffer, math.Float32bits(float32(v+0)))
		}
		_, _ = h.Write(buffer)
	}
}

func (h hasher) text(s string) { _, _ = h.WriteString(s + "\x00") }

// digestFields is digest for fields on the part. Each rank works out its own nodes, and only the first sees and hashes all.
func (p *Physics) digestFields(name string, until float64, write func(h hasher, until float64)) Part {
	part := digest(name, func(h hasher) { write(h, until) })
	part.Digest = ranks.ShareText(p.part.Group, part.Digest)
	return part
}

func (co *Coast) hashMesh(h hasher) {
	origin := co.Mesh.Nodes[0]
	h.add(co.Mesh.Coordinates[0].X, co.Mesh.Coordinates[0].Y)
	for _, p := range co.Mesh.Nodes {
		h.add(p.X-origin.X, p.Y-origin.Y)
	}
	for _, cell := range co.Mesh.Cells {
		h.add(float64(cell[0]), float64(cell[1]), float64(cell[2]))
	}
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
	if p.Config.Potential == nil {
		return
	}
	levels := make([]float64, len(p.part.Nodes))
	for i := range fewSamples {
		p.Config.Potential.At(levels, until*float64(i+1)/fewSamples)
		h.add(p.part.Field(1).Gather(levels)...)
	}
}

func (p *Physics) hashWindDrag(h hasher, until float64) {
	if p.Config.WindDrag == nil {
		return
	}
	air, drag := make([]dg.Air, len(p.part.Nodes)), make([]float64, len(p.part.Nodes))
	for i := range fewSamples {
		t := until * float64(i+1) / fewSamples
		p.Config.Weather.At(air, t)
		p.Config.WindDrag.At(drag, air, t)
		h.add(p.part.Field(1).Gather(drag)...)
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
	air, values := make([]dg.Air, p.part.Owned), make([]float64, 3*len(p.part.Nodes))
	for i := range samples {
		p.Config.Weather.At(air, until*float64(i+1)/float64(samples))
		for n, a := range air {
			values[3*n], values[3*n+1], values[3*n+2] = a.WindX, a.WindY, a.Pressure
		}
		h.add(p.Config.MaxDrag)
		h.add(p.part.Field(3).Gather(values)...)
	}
}
