package batch

import (
	"maps"
	"path/filepath"
	"slices"

	"github.com/xxacf/xxacf/internal/base/audience"
)

// MakeFolders creates the folders that the jobs write to, each no more open than the
// folders whose files go into it. A job whose folder cannot be made gets the error.
func MakeFolders(jobs []Job) {
	sources := map[string]map[string]bool{}
	for _, job := range jobs {
		if job.Err != nil {
			continue
		}
		output, input := job.Output, job.Input
		for name := filepath.FromSlash(job.Name); name != "."; name = filepath.Dir(name) {
			output, input = filepath.Dir(output), filepath.Dir(input)
			if sources[output] == nil {
				sources[output] = map[string]bool{}
			}
			sources[output][input] = true
		}
	}
	// A folder must come before those in it, which would otherwise create it with their own mode.
	failures := map[string]error{}
	for _, folder := range slices.Sorted(maps.Keys(sources)) {
		failures[folder] = audience.MakeFolder(folder, slices.Collect(maps.Keys(sources[folder]))...)
	}
	for i, job := range jobs {
		if job.Err == nil {
			jobs[i].Err = failures[filepath.Dir(job.Output)]
		}
	}
}
