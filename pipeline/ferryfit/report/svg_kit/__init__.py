"""The parts from which every chart is drawn as static SVG."""
