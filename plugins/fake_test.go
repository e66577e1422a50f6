package plugins_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	goplugin "github.com/hashicorp/go-plugin"

	"github.com/xxacf/xxacf/plugins"
	"github.com/xxacf/xxacf/plugins/internal/wire"
	"github.com/xxacf/xxacf/plugins/sdk"
)

// TestMain lets the test binary play plugins, and a host, as real processes.
func TestMain(m *testing.M) {
	switch os.Getenv("ROLE") {
	case "":
		os.Exit(m.Run())
	case "good":
		sdk.Serve(goodPlugin())
	case "nonsense":
		goplugin.Serve(&goplugin.ServeConfig{HandshakeConfig: wire.Handshake, Plugins: wire.Plugins(nonsense{}), GRPCServer: goplugin.DefaultGRPCServer})
	case "limited":
		goplugin.Serve(&goplugin.ServeConfig{HandshakeConfig: wire.Handshake, Plugins: wire.Plugins(limited{}), GRPCServer: goplugin.DefaultGRPCServer})
	case "masks":
		sdk.Serve(maskPlugin())
	case "bad masks":
		goplugin.Serve(&goplugin.ServeConfig{HandshakeConfig: wire.Handshake, Plugins: wire.Plugins(badMasks{}), GRPCServer: goplugin.DefaultGRPCServer})
	case "prints":
		fmt.Println(os.Getenv("LINE"))
		time.Sleep(time.Minute)
	case "mute":
		time.Sleep(time.Minute)
	case "quits":
		fmt.Fprintln(os.Stderr, "no licence file")
		os.Exit(3)
	case "empty":
		sdk.Serve(sdk.Plugin{})
	case "wrapper":
		cmd := exec.Command(self())
		cmd.Env, cmd.Stdout, cmd.ExtraFiles = append(os.Environ(), "ROLE=good"), os.Stdout, []*os.File{os.NewFile(3, "")}
		_ = cmd.Run()
	case "host":
		host(os.Getenv("PLUGIN"))
	}
}

func self() string {
	path, _ := os.Executable()
	return path
}

func role(name string) plugins.Config {
	return plugins.Config{Name: name, Command: self(), Env: map[string]string{"ROLE": name, "GORACE": "atexit_sleep_ms=0"}}
}

// host prints its plugin's process id, what that read from standard input, and what is left of its own.
func host(name string) {
	p, err := plugins.Start(context.Background(), role(name))
	if err != nil {
		panic(err)
	}
	c := connect(p, time.Minute)
	pid, _ := c.attribute("test.pid")
	eaten, _ := c.attribute("test.stdin")
	left, _ := io.ReadAll(os.Stdin)
	fmt.Printf("%d %q %q\n", pid, eaten, left)
	time.Sleep(time.Minute)
}

func goodPlugin() sdk.Plugin {
	extra, _ := os.ReadFile("description.txt")
	return sdk.Plugin{
		Predicates: []sdk.Predicate{{
			Name: "is-ana", Description: string(extra), Needs: []string{"subject.id"}, Stable: true,
			Parameters: []sdk.Parameter{{Name: "do"}},
			Validate: func(u sdk.Use) error {
				if u.Parameter("do") == "typo" {
					return errors.New("do cannot be typo")
				}
				return nil
			},
			Evaluate: func(_ context.Context, r *sdk.Request) (bool, error) {
				return r.Attributes["subject.id"] == "ana", misbehave(r.Parameter("do"))
			},
		}, {
			Name: "echo", Optional: []string{"subject.level"}, TakesText: true, ReadsDocument: true, ReadsWritten: true,
			Parameters: []sdk.Parameter{{Name: "p", Repeated: true}},
			Evaluate: func(_ context.Context, r *sdk.Request) (bool, error) {
				return false, fmt.Errorf("%s %v %#v %s %s", r.Text, r.Parameters, r.Attributes["subject.level"], r.Document, r.Written)
			},
		}},
		Providers: []sdk.Provider{{Names: []string{"test.*"}, Get: func(_ context.Context, name string, _ sdk.Attributes) (any, error) {
			if name == "test.stdin" {
				data, err := io.ReadAll(os.Stdin)
				return string(data), err
			}
			return map[string]any{"test.pid": os.Getpid(), "test.env": strings.Join(os.Environ(), "\n")}[name], nil
		}}},
		Generators: []sdk.Generator{{Name: "echo", Generate: func(_ context.Context, f sdk.Fake) (string, error) {
			return fmt.Sprint(f, f.Rand().Uint64()), nil
		}}},
	}
}

func misbehave(how string) error {
	switch how {
	case "crash":
		os.Exit(1)
	case "complain":
		fmt.Fprint(os.Stderr, "out of ink")
		os.Exit(1)
	case "flood and complain":
		fmt.Fprint(os.Stderr, strings.Repeat("a line of many\n", 20_000))
		return misbehave("complain")
	case "complain twice":
		fmt.Fprintln(os.Stderr, "low on ink")
		time.Sleep(20 * time.Millisecond)
		return misbehave("complain")
	case "panic":
		panic("s3cret")
	case "error":
		return errors.New("s3cret")
	case "hang":
		time.Sleep(time.Minute)
	case "flood":
		for range 2000 {
			fmt.Println("\x1b[2J" + strings.Repeat("x", 1000))
			fmt.Fprint(os.Stderr, strings.Repeat("y", 1000))
		}
	}
	return nil
}

// limited keeps gRPC's default limit on messages.
type limited struct{ wire.UnimplementedPluginServer }

func (limited) Describe(context.Context, *wire.DescribeRequest) (*wire.Description, error) {
	return &wire.Description{Predicates: []*wire.Predicate{
		{Name: "blind"}, {Name: "document", ReadsDocument: true}, {Name: "written", ReadsWritten: true}, {Name: "picky", ReadsDocument: true},
	}}, nil
}

func (limited) Validate(_ context.Context, use *wire.Use) (*wire.Validation, error) {
	if use.Predicate == "picky" {
		return &wire.Validation{Problems: []string{"not like that"}}, nil
	}
	return &wire.Validation{}, nil
}

func (limited) Evaluate(context.Context, *wire.EvaluateRequest) (*wire.EvaluateResponse, error) {
	return nil, errors.New("undecided")
}

// nonsense answers within the protocol's types and against its rules.
type nonsense struct{ wire.UnimplementedPluginServer }

func (nonsense) Describe(context.Context, *wire.DescribeRequest) (*wire.Description, error) {
	return &wire.Description{
		Predicates: []*wire.Predicate{{Name: "empty"}, {Name: "seven"}},
		Providers:  []*wire.Provider{{Names: []string{"test.empty", "test.broken", "test.huge"}}},
		Generators: []*wire.Generator{{Name: "empty"}, {Name: "random"}},
	}, nil
}

func (nonsense) Evaluate(_ context.Context, r *wire.EvaluateRequest) (*wire.EvaluateResponse, error) {
	return &wire.EvaluateResponse{Verdict: map[string]wire.Verdict{"seven": 7}[r.Use.Predicate]}, nil
}

func (nonsense) GetAttribute(_ context.Context, r *wire.AttributeRequest) (*wire.AttributeResponse, error) {
	if r.Name == "test.huge" {
		return &wire.AttributeResponse{ValueJson: `"` + strings.Repeat("x", wire.MaxAnswerBytes) + `"`}, nil
	}
	return &wire.AttributeResponse{ValueJson: map[string]string{"test.broken": "{"}[r.Name]}, nil
}

func (nonsense) Generate(_ context.Context, r *wire.GenerateRequest) (*wire.GenerateResponse, error) {
	if r.Generator == "empty" {
		return &wire.GenerateResponse{}, nil
	}
	return &wire.GenerateResponse{Value: new(fmt.Sprint(rand.Uint64()))}, nil
}
