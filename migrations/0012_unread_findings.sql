ALTER TABLE "findings" ADD COLUMN "line_hash" text;--> statement-breakpoint
ALTER TABLE "findings" ADD COLUMN "base" text;--> statement-breakpoint
ALTER TABLE "findings" ADD COLUMN "unread" boolean DEFAULT false NOT NULL;