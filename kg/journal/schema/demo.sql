-- The users that `muniment demo` made. A user's id is never given out again.
CREATE TABLE demo_users (user INTEGER PRIMARY KEY);
