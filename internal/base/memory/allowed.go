package memory

import (
	"io/fs"
	"os"
	"path"
	"runtime/metrics"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// arenaBytes is how much address space the Go runtime takes at once for its heap.
const arenaBytes = 64 << 20

// Allowed returns what the cgroups and the ulimits of this process leave
// to Go, or 0 if they set no limit. Only Linux has the files that tell.
var Allowed = sync.OnceValue(func() Size {
	mapped := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(mapped)
	return allowedIn(os.DirFS("/"), Size(mapped[0].Value.Uint64()))
})

// allowedIn is given what Go has mapped so far, which is part of the budget and not lost to it.
func allowedIn(root fs.FS, mapped Size) Size {
	limits := cgroupLimits(root)
	ulimits, status := readText(root, "proc/self/limits"), readText(root, "proc/self/status")
	if limit, found := numberAfter(ulimits, "Max address space"); found {
		// The runtime has reserved hundreds of megabytes that it never fills.
		usedKiB, _ := numberAfter(status, "VmSize:")
		arenas := max(limit-usedKiB*1024, 0) / arenaBytes
		limits = append(limits, mapped+arenas*arenaBytes)
	}
	if limit, found := numberAfter(ulimits, "Max data size"); found {
		usedKiB, _ := numberAfter(status, "VmData:")
		limits = append(limits, mapped+max(limit-usedKiB*1024, 0))
	}
	if len(limits) == 0 {
		return 0
	}
	return slices.Min(limits)
}

// cgroupLimits looks at the process's cgroups and their ancestors. In a
// container the folder of its own may be missing, and is then the top one.
func cgroupLimits(root fs.FS) (limits []Size) {
	for line := range strings.Lines(readText(root, "proc/self/cgroup")) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		file := "memory.max"
		if slices.Contains(strings.Split(controllers, ","), "memory") {
			file = "memory.limit_in_bytes"
		} else if controllers != "" {
			continue
		}
		for folder := path.Join("/", group); ; folder = path.Dir(folder) {
			limit, found := numberAfter(readText(root, path.Join("sys/fs/cgroup", controllers, folder, file)), "")
			// Version 1 spells "no limit" as a number near the largest.
			if found && limit < 1<<62 {
				limits = append(limits, limit)
			}
			if folder == "/" {
				break
			}
		}
	}
	return limits
}

// readText gives "" for a file that cannot be read, which then sets no limit.
func readText(root fs.FS, name string) string {
	data, _ := fs.ReadFile(root, name)
	return string(data)
}

// numberAfter finds none where a word such as "max" or "unlimited" follows the label.
func numberAfter(text, label string) (Size, bool) {
	_, rest, _ := strings.Cut(text, label)
	words := strings.Fields(rest)
	if len(words) == 0 {
		return 0, false
	}
	number, err := strconv.ParseInt(words[0], 10, 64)
	return Size(number), err == nil
}
