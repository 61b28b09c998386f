package driver

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"swe-da/internal/format/restart"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/setup/experiment"
)

// readRestart has the first rank read the restart in its dir, and gives the others all but the vectors.
func (j *job) readRestart(dir string) (*restart.File, error) {
	g := j.Group
	file, err := lead(g, func() (*restart.File, error) { return restart.Read(dir) })
	if !g.Any(file != nil) {
		return nil, err
	}
	file = cmp.Or(file, new(restart.File))
	file.Version, file.Content = ranks.Largest(g, file.Version), ranks.Share(g, 0, file.Content)
	return file, nil
}

// resume returns a job that goes on from the restart in dir, or nil where there is none.
func (j *job) resume(dir string) (*job, error) {
	file, err := j.readRestart(dir)
	if file == nil {
		return nil, err
	}
	was, err := j.decode(file)
	if err != nil {
		return nil, err
	}
	if was.Command != string(j.Command) {
		return nil, file.Refuse(fmt.Sprintf("it was not written by 'swe-da %s'", j.Command))
	}
	c, warning, err := j.Case.Continuing(was.Setting)
	if err != nil {
		return nil, err
	}
	if warning != nil {
		e, err := j.Instead(c)
		if err != nil {
			return nil, err
		}
		e.Warnings = append(e.Warnings, warning)
		j = newJob(e, j.options)
	}
	names, stored := append(j.forwardRuns(), j.Methods...), maps.Clone(was.Records)
	maps.DeleteFunc(was.Records, func(name string, _ record) bool { return !slices.Contains(names, name) })
	j.journal.With(func(now *checkpoint) {
		if reasons := j.takeUp(was, now); len(reasons) > 0 {
			err = file.Refuse(reasons...)
		}
	})
	if err = j.Group.Agree(err); err == nil {
		err = j.load(file, stored)
	}
	if err != nil {
		return nil, err
	}
	j.journal.With(func(now *checkpoint) {
		for name := range was.Records {
			now.Records[name] = stored[name]
		}
	})
	return j, nil
}

// takeUp says why this experiment cannot go on from was, if it cannot.
func (j *job) takeUp(was, now *checkpoint) []string {
	if reasons := j.differences(was, now); len(reasons) > 0 {
		return reasons
	}
	passed := 0
	for _, r := range was.Records {
		if r.Cycles > 0 {
			passed = max(passed, j.Windows[r.Cycles-1].End)
		}
	}
	for step := 1; step <= passed; step++ {
		if was.Observations[step] == now.Observations[step] {
			continue
		}
		if j.Case.IsLorenz { // a coast's gauges are revised daily; these are not
			return []string{fmt.Sprintf("the observations up to %s differ from those that it took in", j.Moment(passed))}
		}
		j.Warnings = append(j.Warnings, j.Case.Errorf("observations", "run without --resume to assimilate them",
			"the observations from %s to %s are not all as they were when that time was assimilated; the new values are only scored",
			j.Moment(step-1), j.Moment(passed)))
		break
	}
	j.unchanged = len(j.Case.Differences(was.Setting, func(string) bool { return false })) == 0 &&
		experiment.Changes(was.ForecastInputs, now.ForecastInputs) == nil && maps.Equal(was.Observations, now.Observations)
	return nil
}

// differences says why this experiment cannot go on from was.
func (j *job) differences(was, now *checkpoint) []string {
	if found := j.Case.Differences(was.Setting, j.MayChange); len(found) > 0 {
		return found
	}
	found := experiment.Changes(was.Inputs, j.Inputs(was.Until))
	if found == nil && !slices.Equal(was.Channels, now.Channels) {
		found = append(found, "the stations, or the quantities observed at them, are not the same")
	}
	reached := -1
	for _, r := range was.Records {
		if !j.reaches(r) {
			reached = max(reached, r.Noted)
		}
	}
	if reached >= 0 {
		found = append(found, fmt.Sprintf("it has reached %s, and time.duration is now only %s", j.Moment(reached), j.Moment(j.Steps)))
	}
	return found
}

// reaches reports whether the experiment is long enough to pass through a checkpoint.
func (j *job) reaches(r record) bool {
	if r.Cycles == 0 {
		return r.Noted < j.Steps
	}
	if r.Cycles > len(j.Windows) || r.Noted > j.Steps {
		return false
	}
	last := j.Windows[r.Cycles-1]
	return last.Next == r.Noted && (!last.Assimilates() || !last.Short)
}
