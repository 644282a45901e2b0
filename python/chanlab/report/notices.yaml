# The words of each notice, by its code. base/notices.py describes the marks in them.

errors:
  unknown_picture_format: cannot draw {path}; name a .png, .svg or .pdf file
