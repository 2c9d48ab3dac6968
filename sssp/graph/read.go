package graph

import (
	"errors"
	"io"
)

// An Error tells where and why a file was refused.
type Error struct {
	File string
	Line int64 // counted from 1; 0 where no line is at fault
	Err  error
}

func (e *Error) Error() string { return e.Err.Error() }

func (e *Error) Unwrap() error { return e.Err }

// ReadFile reads the graph in a file.
func ReadFile(path string, opts Options) (*Graph, error) { return Read(nil, path, opts) }

// Read reads a graph from a stream. name stands in errors, and its extension helps to tell the format.
func Read(r io.Reader, name string, opts Options) (*Graph, error) {
	return nil, &Error{File: name, Err: errors.ErrUnsupported}
}
