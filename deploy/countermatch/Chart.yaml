apiVersion: v2
name: countermatch
description: Nested case-control studies on live disease registries
type: application
version: 0.1.0
appVersion: 0.1.0
