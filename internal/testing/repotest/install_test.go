package repotest

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/xxacf/xxacf/internal/testing/testenv"
)

func assertNursesView(t *testing.T, view string) {
	t.Helper()
	assert.Contains(t, view, "Pneumonia")
	assert.NotContains(t, view, "national-id")
}

func TestAnOutsideModuleEmbedsTheLibrary(t *testing.T) {
	assertNursesView(t, shell(t, t.TempDir(), `
		cp "$REPO/examples/embed/main.go" "$REPO/go.sum" . && mkdir examples && cp -R "$REPO/examples/hospital" examples/
		go mod init example.org/outside
		go mod edit -require `+module+`@v0.0.0 -replace "`+module+`=$REPO"
		go run -mod=mod . <examples/hospital/record.xml`, "REPO="+testenv.Repo()))
}

// These compile every dependency again with other flags, which takes minutes.
func onlyInCI(t *testing.T) {
	t.Helper()
	if os.Getenv("CI") != "true" {
		t.Skip("runs with CI=true")
	}
}

func TestAReleaseArchiveDoesTheMainJob(t *testing.T) {
	onlyInCI(t)
	out := shell(t, t.TempDir(), `
		DIST=$PWD "$REPO/scripts/release" v9.9.9 "$(go env GOOS)/$(go env GOARCH)"
		tar -xzf xxacf-*.tar.gz && cd xxacf-*/
		./xxacf --version
		./xxacf read -p examples/hospital/policies.xml --role nurse examples/hospital/record.xml`, "REPO="+testenv.Repo())
	assert.Contains(t, out, "xxacf version v9.9.9")
	assertNursesView(t, out)
}

// Git is told to take the module's URL from a local copy of the last commit, so nothing is fetched from that URL.
func TestGoInstallFromAGitURL(t *testing.T) {
	onlyInCI(t)
	testenv.Tool(t, "git")
	out := shell(t, t.TempDir(), `
		git init -q -b main origin && git -C "$REPO" archive HEAD | tar -x -C origin && git -C origin add .
		git -C origin -c user.name=test -c user.email=test@example.org commit -q -m snapshot
		export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$PWD/origin.insteadOf" GIT_CONFIG_VALUE_0=https://`+module+`
		export GIT_ALLOW_PROTOCOL=file GOPRIVATE=`+module+` GOBIN=$PWD
		go install "`+module+`/cmd/xxacf@$(git -C origin rev-parse HEAD)"
		./xxacf --version
		./xxacf read -p "$REPO/examples/hospital/policies.xml" --role nurse "$REPO/examples/hospital/record.xml"`, "REPO="+testenv.Repo())
	assert.Contains(t, out, "xxacf version v")
	assertNursesView(t, out)
}
