// Package nearest finds the name that a mistyped one was probably meant to be.
package nearest

import "strings"

// longName is the length from which a name may have two mistakes in place of one.
const longName = 7

// Name returns the first of the known names that are nearest to given, if any is near.
// Case and surrounding space count for nothing.
func Name(given string, known []string) (name string, found bool) {
	typed := []rune(strings.ToLower(strings.TrimSpace(given)))
	allowed := min(1, max(0, len(typed)-1))
	if len(typed) >= longName {
		allowed = 2
	}
	for _, candidate := range known {
		meant := []rune(strings.ToLower(candidate))
		if max(len(typed)-len(meant), len(meant)-len(typed)) > allowed {
			continue
		}
		if count := mistakes(typed, meant); count <= allowed {
			name, found = candidate, true
			allowed = count - 1
		}
	}
	return name, found
}

// mistakes counts the characters that are added, dropped, changed or swapped with a neighbour.
func mistakes(a, b []rune) int {
	// cost[i][j] is the count for a[:i] and b[:j].
	cost := make([][]int, len(a)+1)
	for i := range cost {
		cost[i] = make([]int, len(b)+1)
		for j := range cost[i] {
			switch {
			case i == 0 || j == 0:
				cost[i][j] = i + j
			case a[i-1] == b[j-1]:
				cost[i][j] = cost[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				cost[i][j] = 1 + min(cost[i-2][j-2], cost[i-1][j], cost[i][j-1])
			default:
				cost[i][j] = 1 + min(cost[i-1][j-1], cost[i-1][j], cost[i][j-1])
			}
		}
	}
	return cost[len(a)][len(b)]
}
