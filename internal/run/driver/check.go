package driver

import (
	"io"

	"swe-da/internal/setup/experiment"
)

// Check reads every input of a case in this process, and runs nothing. It writes to w what it
// understood and what a run on so many ranks will cost, and gives warn, unless nil, what looks wrong.
func Check(w io.Writer, c *experiment.Case, ranks int, warn func(message string)) error {
	e, err := c.New(experiment.Run)
	if err != nil {
		return err
	}
	if why := e.Unspread(ranks); why != nil {
		e.RunsAlone(why)
		ranks = 1
	}
	for _, warning := range e.Warnings {
		if warn != nil {
			warn(warning.Error())
		}
	}
	e.Describe(w, ranks)
	return nil
}
