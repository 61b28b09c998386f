package results

import (
	"context"
	"errors"
)

// StatusOf tells how an experiment that ended with err stands and, if it failed, why.
func StatusOf(err error) (Status, string) {
	switch {
	case err == nil:
		return Finished, ""
	case errors.Is(err, context.Canceled):
		return Stopped, ""
	}
	return Failed, err.Error()
}
