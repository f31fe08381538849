package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

const (
	quietFor = time.Second // a shorter compile shows no progress
	redraw   = 250 * time.Millisecond
)

// compiling does a part of the compiler's work under showCompiling.
func compiling[T any](cmd *cobra.Command, s *settings, work func() (T, error)) (T, error) {
	stop := s.showCompiling(cmd)
	defer stop()
	return work()
}

// showCompiling times a part of the compiler's work, until stop is called. Once
// the parts have taken a second together, a terminal shows that they go on.
func (s *settings) showCompiling(cmd *cobra.Command) (stop func()) {
	begun, ticker, wipe := time.Now().Add(-s.compiled), time.NewTicker(redraw), func() {}
	if isTerminal(cmd.ErrOrStderr()) {
		wipe = showProgress(cmd.ErrOrStderr(), begun, ticker.C)
	}
	return func() {
		ticker.Stop()
		wipe()
		s.compiled = time.Since(begun)
	}
}

// showProgress redraws a line at each tick, until stop is called, which wipes it.
func showProgress(screen io.Writer, begun time.Time, ticks <-chan time.Time) (stop func()) {
	stopping, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		line := ""
		for {
			select {
			case now := <-ticks:
				if spent := now.Sub(begun); spent >= quietFor {
					line = fmt.Sprintf("compiling, %d s so far", spent/time.Second)
					_, _ = io.WriteString(screen, "\r"+line)
				}
			case <-stopping:
				if line != "" {
					_, _ = io.WriteString(screen, "\r"+strings.Repeat(" ", len(line))+"\r")
				}
				return
			}
		}
	}()
	return func() {
		close(stopping)
		<-stopped
	}
}

func isTerminal(stream io.Writer) bool {
	file, ok := stream.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	if err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return false
	}
	null, err := os.Stat(os.DevNull)
	return err != nil || !os.SameFile(info, null)
}
