//go:build integration

package report_test

import (
	"bufio"
	"context"
	"encoding/json"
	"net/url"
	"os"
	"os/exec"
	"testing"
	"time"
)

// chromium drives one tab of a headless browser through the DevTools protocol,
// over a pair of pipes, so that no port is opened.
type chromium struct {
	commands *os.File
	replies  *bufio.Reader
	session  string
	sent     int
	loaded   bool
	// requests are the addresses that the last page asked for, its own included.
	requests []string
}

type parameters map[string]any

func startChromium(t *testing.T) *chromium {
	t.Helper()
	theirInput, commands, err := os.Pipe()
	check(t, err)
	replies, theirOutput, err := os.Pipe()
	check(t, err)
	flags := []string{
		"--headless", "--remote-debugging-pipe", "--user-data-dir=" + t.TempDir(), "--disable-gpu", "--disable-quic",
		"--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
	}
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox") // it does not start as root otherwise
	}
	ctx, kill := context.WithTimeout(context.Background(), 8*time.Minute)
	browser := exec.CommandContext(ctx, "chromium", flags...)
	browser.ExtraFiles = []*os.File{theirInput, theirOutput}
	check(t, browser.Start())
	check(t, theirInput.Close())
	check(t, theirOutput.Close())
	t.Cleanup(func() {
		defer kill()
		defer replies.Close()
		check(t, commands.Close()) // which tells it to quit
		check(t, browser.Wait())
	})

	c := &chromium{commands: commands, replies: bufio.NewReader(replies)}
	var tab struct{ TargetID, SessionID string }
	c.call(t, "Target.createTarget", parameters{"url": "about:blank"}, &tab)
	c.call(t, "Target.attachToTarget", parameters{"targetId": tab.TargetID, "flatten": true}, &tab)
	c.session = tab.SessionID
	c.call(t, "Page.enable", parameters{}, nil)
	c.call(t, "Network.enable", parameters{}, nil)
	return c
}

type message struct {
	ID     int
	Method string
	Params struct{ Request struct{ URL string } }
	Result json.RawMessage
	Error  json.RawMessage
}

func (c *chromium) call(t *testing.T, method string, with parameters, result any) {
	t.Helper()
	c.sent++
	command := parameters{"id": c.sent, "method": method, "params": with}
	if c.session != "" {
		command["sessionId"] = c.session
	}
	encoded, err := json.Marshal(command)
	check(t, err)
	_, err = c.commands.Write(append(encoded, 0))
	check(t, err)
	reply := c.receive(t)
	for reply.ID != c.sent {
		reply = c.receive(t)
	}
	if reply.Error != nil {
		t.Fatalf("%s: %s", method, reply.Error)
	}
	if result != nil {
		check(t, json.Unmarshal(reply.Result, result))
	}
}

func (c *chromium) receive(t *testing.T) (m message) {
	t.Helper()
	encoded, err := c.replies.ReadBytes(0)
	check(t, err)
	check(t, json.Unmarshal(encoded[:len(encoded)-1], &m))
	switch m.Method {
	case "Network.requestWillBeSent":
		c.requests = append(c.requests, m.Params.Request.URL)
	case "Page.loadEventFired":
		c.loaded = true
	}
	return m
}

func (c *chromium) open(t *testing.T, path string) {
	t.Helper()
	c.requests, c.loaded = nil, false
	c.call(t, "Page.navigate", parameters{"url": (&url.URL{Scheme: "file", Path: path}).String()}, nil)
	for !c.loaded {
		c.receive(t)
	}
}

// show sets the medium ("screen" or "print"), the colour scheme and the window's width.
func (c *chromium) show(t *testing.T, medium, scheme string, width int) {
	t.Helper()
	c.call(t, "Emulation.setEmulatedMedia", parameters{
		"media": medium, "features": []parameters{{"name": "prefers-color-scheme", "value": scheme}},
	}, nil)
	c.call(t, "Emulation.setDeviceMetricsOverride", parameters{"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": false}, nil)
}

func (c *chromium) evaluate(t *testing.T, script string, value any) {
	t.Helper()
	var reply struct {
		Result           struct{ Value json.RawMessage }
		ExceptionDetails json.RawMessage
	}
	c.call(t, "Runtime.evaluate", parameters{"expression": script, "returnByValue": true}, &reply)
	if reply.ExceptionDetails != nil {
		t.Fatalf("the script failed: %s", reply.ExceptionDetails)
	}
	check(t, json.Unmarshal(reply.Result.Value, value))
}
