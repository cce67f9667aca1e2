apiVersion: v2
name: streamrecog
description: Blindly recognises, tracks and decodes the channel code and interleaver in live bit streams.
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.25.0-0"
