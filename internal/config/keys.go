package config

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// keySource says where a key is. No message quotes anything that stands under
// "keys", since a secret may have been pasted there. They give its place.
type keySource struct {
	File string `yaml:"file"`
	Env  string `yaml:"env"`
}

var errKeyShape = errors.New("each key is written once, as NAME: {file: PATH} or NAME: {env: VARIABLE}; the secret itself never stands in this file")

// UseThrowawayKeys gives every key name a random secret, for commands that need no real key.
// A name keeps its secret, so that two policy sets can be compared.
func (c *Config) UseThrowawayKeys() {
	random := rand.Text() + rand.Text()
	c.keys = func(name string) ([]byte, error) { return []byte(random + name), nil }
}

// readKey reads anew for each load of policies, so that a reload gets a changed key.
func (f *file) readKey(name string) ([]byte, error) {
	source, found := f.Keys[name]
	switch {
	case f.path == "":
		return nil, fmt.Errorf("give --config a file with keys: {%s: {file: PATH}} or {env: VARIABLE}", name)
	case !found:
		return nil, fmt.Errorf("add keys: {%s: {file: PATH}} or {env: VARIABLE} to %s", name, f.path)
	case source.Env != "":
		secret, err := readKeyVariable(source.Env)
		return secret, f.at(err, "keys", name, "env")
	}
	secret, err := readKeyFile(f.locate(source.File))
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("its file cannot be read (%w); give a path from the configuration's folder to 32 or more random bytes", failure.Err)
	}
	return secret, f.at(err, "keys", name, "file")
}

func readKeyVariable(name string) ([]byte, error) {
	secret := os.Getenv(name)
	if secret == "" {
		return nil, errors.New("its variable is empty or not set; set it to 32 or more random characters")
	}
	return []byte(secret), nil
}

func readKeyFile(path string) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	// A pipe or a device would block, never end, or give each policy another key.
	if !info.Mode().IsRegular() {
		return nil, errors.New("its file is not a regular file")
	}
	return os.ReadFile(path)
}

func (f *file) keyFiles() []string {
	var files []string
	for _, source := range f.Keys {
		if source.File != "" {
			files = append(files, f.locate(source.File))
		}
	}
	return files
}

func (f *file) checkKeys(n *yaml.Node) error {
	if n.Kind != yaml.MappingNode {
		return f.errorAt(n, errKeyShape)
	}
	var errs []error
	seen := map[string]bool{}
	for pair := range slices.Chunk(n.Content, 2) {
		name, source := pair[0], pair[1]
		if seen[name.Value] || !f.isText(name) || !f.isKeySource(source) {
			errs = append(errs, f.errorAt(name, errKeyShape))
		}
		seen[name.Value] = true
	}
	return errors.Join(errs...)
}

func (f *file) isKeySource(n *yaml.Node) bool {
	return f.checkShape(n, reflect.TypeFor[keySource](), "") == nil && len(n.Content) == 2 && f.isText(n.Content[0]) && f.isText(n.Content[1])
}

func (f *file) isText(n *yaml.Node) bool {
	return f.checkShape(n, reflect.TypeFor[string](), "") == nil && n.Value != ""
}

// checkKeysStayHere refuses to pass a key's variable to a plugin. Windows ignores the case of names.
func (f *file) checkKeysStayHere() error {
	var errs []error
	for i, plugin := range f.Plugins {
		for j, variable := range plugin.PassEnv {
			for _, source := range f.Keys {
				if source.Env != "" && strings.EqualFold(source.Env, variable) {
					errs = append(errs, f.at(errors.New("this variable holds a key, which no plugin may get"), "plugins", i, "pass_env", j))
				}
			}
		}
	}
	return errors.Join(errs...)
}
