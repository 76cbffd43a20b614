<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-microgrid-studio">
    <comment>Microgrid Studio project</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="microgrid-studio"/>
    <glob pattern="*.mgs"/>
  </mime-type>
</mime-info>
