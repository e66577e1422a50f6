// Package audience works out who may use a file, so that what is made from it is open to no one else.
package audience

import (
	"io/fs"
	"os"
	"strings"

	"github.com/xxacf/xxacf/internal/base/realpath"
)

// rights is one digit of a file's mode.
type rights fs.FileMode

const (
	search rights = 1
	read   rights = 4
	all    rights = 7
)

// unknown is the id of an owner or a group that matches no other.
const unknown = -1

// Audience is who may use a file or a folder. The zero value is not valid.
type Audience struct {
	uid, gid      int
	group, others rights
}

var (
	// Everyone sets no limit.
	Everyone = Audience{uid: unknown, gid: unknown, group: all, others: all}
	// Private is the user alone.
	Private = Audience{uid: unknown, gid: unknown}
)

// Of returns those who may use all the sources, as a limit for the file or folder at destination.
// A folder above a source narrows its audience, unless destination is behind that folder too.
func Of(destination string, sources ...string) Audience {
	result := Everyone
	if !hasModes {
		return result
	}
	shared, _ := foldersAbove(destination, nil) // a shorter list only narrows the result
	for _, source := range sources {
		result = result.and(ofSource(source, shared))
	}
	return result
}

func ofSource(path string, shared []folder) Audience {
	info, err := os.Stat(path)
	if err != nil {
		return Private
	}
	if !info.Mode().IsRegular() && !info.IsDir() {
		return Everyone // the mode of a pipe says nothing about what flows through it
	}
	// Some systems do not tell which file is behind a stream.
	if strings.HasPrefix(realpath.Of(path), "/dev/fd/") {
		return Private
	}
	folders, err := foldersAbove(path, shared)
	if err != nil {
		return Private
	}
	result := OfFile(path, info)
	for _, f := range folders {
		result = result.and(f.entrants())
	}
	return result
}

// OfFile goes by the file's own mode, whatever folder it is in.
func OfFile(path string, info fs.FileInfo) Audience {
	if !hasModes {
		return Everyone
	}
	mode := rights(info.Mode().Perm())
	a := Audience{group: mode >> 3 & all, others: mode & all}
	a.uid, a.gid = owners(info)
	if hasAccessList(path) {
		// The group's digit then stands for whomever the list names.
		a.gid = unknown
	}
	return a
}

// Widest is the widest mode that the audience allows, which fits only a file of the right group.
func (a Audience) Widest() fs.FileMode { return fs.FileMode(all<<6 | a.group<<3 | a.others) }

// Narrow takes from mode what the audience does not allow to a file with the group of file.
func (a Audience) Narrow(mode fs.FileMode, file Audience) fs.FileMode {
	return mode &^ (fs.ModePerm &^ a.forGroup(file.gid).Widest())
}

// Admits reports whether the owner of file is known to be in the audience.
func (a Audience) Admits(file Audience) bool {
	return a.group&a.others&read != 0 || a.uid == file.uid
}

// forGroup restates the audience for another group, whose members may or may not be in its own.
func (a Audience) forGroup(gid int) Audience {
	if gid == a.gid && gid != unknown {
		return a
	}
	common := a.group & a.others
	return Audience{uid: a.uid, gid: gid, group: common, others: common}
}

// and returns those who are in both audiences.
func (a Audience) and(b Audience) Audience {
	// Only one group can be named, so keep the one that limits more.
	if a == Everyone || b != Everyone && a.others&read > b.others&read {
		a, b = b, a
	}
	b = b.forGroup(a.gid)
	a.group &= b.group
	a.others &= b.others
	if !b.Admits(a) {
		a.uid = unknown
	}
	return a
}
