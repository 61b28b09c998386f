package control

import (
	"maps"
	"slices"
	"sync"
	"unsafe"

	"swe-da/dg"
)

// remembered is weather that keeps what it has given at the latest times. It does not
// depend on the controls, and every run and sweep of a window asks for it anew.
type remembered struct {
	weather dg.Weather
	room    int // in times

	lock sync.RWMutex
	kept map[float64][]dg.Air
}

// rememberedWeather returns the model's, or nil. It remembers a window if an eighth of the tape's memory holds that.
func (s *site) rememberedWeather() dg.Weather {
	w, a := s.Spread(s.Model.Config).Weather, s.Case.Assimilation
	if w == nil || a == nil {
		return w
	}
	times := (int(s.longestWindow()/s.Model.Config.Step) + 4) * 4 / 3 // since the oldest quarter goes at once
	if times*len(s.Part.Nodes)*int(unsafe.Sizeof(dg.Air{})) > int(a.Memory)/8 {
		return w
	}
	return &remembered{weather: w, room: times, kept: map[float64][]dg.Air{}}
}

// At implements dg.Weather.
func (r *remembered) At(dst []dg.Air, t float64) {
	r.lock.RLock()
	air, ok := r.kept[t]
	r.lock.RUnlock()
	if ok {
		copy(dst, air)
		return
	}
	r.weather.At(dst, t)
	r.lock.Lock()
	defer r.lock.Unlock()
	if len(r.kept) >= r.room {
		for _, old := range slices.Sorted(maps.Keys(r.kept))[:r.room/4] {
			delete(r.kept, old)
		}
	}
	r.kept[t] = slices.Clone(dst)
}
