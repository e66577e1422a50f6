package cli

import (
	"fmt"
	"io"
	"os"

	"github.com/xxacf/xxacf/internal/base/atomicfile"
	"github.com/xxacf/xxacf/internal/base/printable"
	"github.com/xxacf/xxacf/internal/base/realpath"
)

// settleStale names or removes what an earlier run left at the output of a document that got no view now.
func (c *readCommand) settleStale(stderr io.Writer, output string) status {
	name := printable.Name(output)
	switch {
	case isStream(output):
	case isFolder(output):
		say(stderr, fmt.Errorf("the folder %s may hold stale views: it is from an earlier run", name))
	case !atomicfile.Replaces(output):
	case !c.removeStale:
		say(stderr, fmt.Errorf("%s is stale: it is from an earlier run, and --remove-stale would remove it", name))
	default:
		// The view was written through any link, so it is the link's target that holds it.
		if err := os.Remove(realpath.Of(output)); err != nil {
			return finish(stderr, fmt.Errorf("the stale %s stays: %w", name, err))
		}
		say(stderr, fmt.Errorf("removed the stale %s", name))
	}
	return done
}
