"""Tests that need the reference material, rs274, dxf2gcode or Chromium. They fail without them, and never skip."""
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "benches"))
