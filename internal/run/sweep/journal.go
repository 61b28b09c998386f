package sweep

import (
	"context"
	"encoding/json"
	"path/filepath"
	"time"

	"swe-da/internal/format/outdir"
	"swe-da/internal/format/restart"
	"swe-da/internal/setup/experiment"
)

// command tells a sweep's restart from a run's.
const command = "sweep"

// checkpoint is the content of a sweep's restart file.
type checkpoint struct {
	Command   string
	SweptCase json.RawMessage         // the identity of the case before any key is varied
	Settings  map[string]savedSetting // by variant name
}

type savedSetting struct {
	Identity json.RawMessage
	Draws    map[int]Draw // by seed
}

// identity is all that decides a case's draws but the seed.
type identity struct {
	Case   json.RawMessage   `json:"case"`
	Inputs map[string]string `json:"input"` // a digest of each by name
}

func (id identity) encode() json.RawMessage {
	text, _ := json.Marshal(id) // it holds only JSON and text
	return text
}

func decodeIdentity(text json.RawMessage, format int) identity {
	var id identity
	_ = json.Unmarshal(text, &id) // one that cannot be read differs from every case
	id.Case = experiment.Upgrade(id.Case, format)
	return id
}

// differences passes over the keys that leave the draws as they are.
func (id identity) differences(c *experiment.Case, inputs map[string]string) []string {
	if found := c.Differences(id.Case, func(key string) bool { return key == "title" || key == "sweep" || key == seedKey }); len(found) > 0 {
		return found
	}
	return experiment.Changes(id.Inputs, inputs)
}

// HeldIn reports whether the latest restart in a folder of results is a sweep's.
func HeldIn(dir string) bool {
	if unfinished := filepath.Join(dir, outdir.Unfinished); restart.Exists(unfinished) {
		dir = unfinished
	}
	_, was, _ := readRestart(dir) // an error means that it is not
	return was != nil
}

// readRestart returns nil where dir has none.
func readRestart(dir string) (*restart.File, *checkpoint, error) {
	file, err := restart.Read(dir)
	if file == nil {
		return nil, nil, err
	}
	was, err := restart.Decode[checkpoint](file)
	if err == nil && was.Command != command {
		return nil, nil, file.Refuse("it is not from a sweep")
	}
	return file, was, err
}

// resume takes over the draws of the restart in dir, if there is one.
func (s *sweeper) resume(ctx context.Context, dir string) error {
	file, was, err := readRestart(dir)
	if was == nil {
		return err
	}
	base := decodeIdentity(was.SweptCase, file.Version)
	c, warning, err := s.base.Continuing(base.Case)
	if warning != nil && err == nil {
		s.warn(warning.Error())
		err = s.prepare(ctx, c)
	}
	if err != nil {
		return err
	}
	found := base.differences(c, nil)
	for _, v := range s.variants {
		if old, ok := was.Settings[v.name]; ok && len(found) == 0 {
			found = decodeIdentity(old.Identity, file.Version).differences(v.c, v.inputs)
		}
		if v.rescored && file.Version == 1 {
			delete(was.Settings, v.name)
		}
	}
	if len(found) > 0 {
		found[0] = "it is from a different case: " + found[0]
		return file.Refuse(found...)
	}
	s.journal.With(func(now *checkpoint) {
		for name, old := range was.Settings {
			if len(old.Draws) > 0 {
				now.Settings[name] = savedSetting{decodeIdentity(old.Identity, file.Version).encode(), old.Draws}
			}
		}
	})
	return nil
}

// draw returns one that has been done.
func (s *sweeper) draw(v variant, seed int) (draw Draw, done bool) {
	s.journal.With(func(c *checkpoint) { draw, done = c.Settings[v.name].Draws[seed] })
	return draw, done
}

// add keeps a draw, and writes the restart if one is due.
func (s *sweeper) add(v variant, seed int, draw Draw) error {
	s.journal.With(func(c *checkpoint) { c.Settings[v.name].Draws[seed] = draw })
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.done++; s.Progress != nil {
		s.Progress(s.done, len(s.variants)*len(v.seeds))
	}
	if !s.pace.Due() {
		return nil
	}
	began := time.Now()
	err := s.journal.Flush()
	s.pace.Spent(time.Since(began))
	return err
}
